#pragma once

// The tables that share the margins of a 2 x 2 table. One whose first cell is larger by k has a
// chance in proportion to 1 / ((a + k)! (b - k)! (c - k)! (d + k)!), so neighbours differ by a
// ratio of two products.

#include <algorithm>
#include <cmath>

namespace exactable {

// The chance of the table at k + 1 over that of the table at k is `over` / `under`. It serves
// numbers and vectors alike. The outputs are arguments because wide vectors cannot be returned from
// baseline code.
template <class Cell, class Step>
[[gnu::always_inline]] inline void hypergeometric_rise(const Cell& a, const Cell& b, const Cell& c,
                                                       const Cell& d, const Step& k, Step& over,
                                                       Step& under) {
  const Step next = k + 1;
  over = (b - k) * (c - k);
  under = (a + next) * (d + next);
}

// The table rbind(c(a, b), c(c, d)).
struct Fourfold {
  double a;
  double b;
  double c;
  double d;

  // Given the alleles, genotypes have the chances 1 / (a! b! c! d!) of this table, up to a
  // constant. That is Legendre's duplication formula, applied to the factorial of the
  // heterozygotes.
  static Fourfold of_genotypes(double first, double mixed, double second) {
    return {first, mixed / 2, (mixed - 1) / 2, second};
  }

  // With its columns swapped, so that a fall of the first cell becomes a rise.
  Fourfold mirrored() const { return {b, a, d, c}; }
  Fourfold moved(double by) const { return {a + by, b - by, c - by, d + by}; }

  // How far the first cell can rise.
  double room() const { return std::ceil(std::min(b, c)); }

  double rise(double k = 0) const {
    double over = 0;
    double under = 0;
    hypergeometric_rise(a, b, c, d, k, over, under);
    return over / under;
  }
};

}  // namespace exactable
