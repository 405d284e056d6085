#pragma once

// The whole-number solutions of the constraints, if negative cells are allowed. They form a
// lattice: one solution, the origin, plus whole multiples of some moves.

#include <cmath>
#include <cstdint>
#include <optional>
#include <vector>

#include "fiber/constraints.h"
#include "numeric/refusal.h"

namespace exactable {

class LatticeTooCoarse : public Refusal {
 public:
  LatticeTooCoarse()
      : Refusal(
            "The constraints tie the cells together by numbers too large to sample. Round the "
            "scores in `model` to fewer digits.") {}
};

inline std::int32_t narrow(double value) {
  if (std::abs(value) > INT32_MAX) throw LatticeTooCoarse();
  return static_cast<std::int32_t>(value);
}

// A change to a table that keeps A u: its nonzero entries.
struct CellChange {
  std::size_t cell;
  std::int64_t amount;

  bool operator<(const CellChange& other) const {
    return cell != other.cell ? cell < other.cell : amount < other.amount;
  }
};
using Move = std::vector<CellChange>;

// The counts that a move adds or takes away.
inline double length_of(const Move& move) {
  double length = 0;
  for (const CellChange& change : move) length += std::abs(static_cast<double>(change.amount));
  return length;
}

// For moves whose cells are in increasing order.
Move minus_multiple(const Move& from, std::int64_t multiple, const Move& other);

// The integer solutions of A u = b are origin + sum(z[t] * moves[t]) for integers z.
// The moves are in echelon form: each one's first cell, its lead, comes after the previous lead.
// So choosing z[0], z[1], ... in turn settles the cells in order, and never leaves a fraction.
struct Lattice {
  std::vector<Move> moves;
  std::optional<std::vector<std::int64_t>> origin;  // may be negative; absent if there is none
};

// A `known` solution serves as the origin. Refuses if the numbers outgrow 64 bits.
Lattice echelon_lattice(const Constraints& constraints, const std::vector<double>& totals,
                        const std::optional<Table>& known);

// Shifts the origin by whole moves until each lead cell is as near its target as it can be,
// unless that takes another cell much further from its own.
void center_origin(Lattice& lattice, const std::vector<double>& targets);

}  // namespace exactable
