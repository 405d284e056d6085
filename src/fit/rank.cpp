#include "fit/rank.h"

#include <algorithm>
#include <utility>

#include "fit/strata.h"
#include "numeric/format.h"
#include "numeric/refusal.h"
#include "run/checkpoint.h"

namespace exactable {
namespace {

constexpr std::size_t kMostEntangledRows = 10000;

// Ranks are taken modulo a prime above every entry, where elimination neither rounds nor overflows.
constexpr std::uint64_t kPrime = 4294967291U;

std::uint64_t residue(std::int32_t value) {
  return static_cast<std::uint64_t>(value + static_cast<std::int64_t>(kPrime)) % kPrime;
}

std::uint64_t inverse(std::uint64_t value) {
  std::uint64_t result = 1;
  for (std::uint64_t power = kPrime - 2; power > 0; power >>= 1U) {
    if ((power & 1U) != 0) result = result * value % kPrime;
    value = value * value % kPrime;
  }
  return result;
}

struct Residue {
  std::uint32_t row;
  std::uint32_t value;
};
using Residues = std::vector<Residue>;

// Sparse Gauss-Jordan elimination on columns. It keeps, for each pivot row, what a 1 there comes to
// in the rows that are not pivots.
class Elimination {
 public:
  explicit Elimination(const Constraints& constraints)
      : images_(constraints.rows()),
        holders_(constraints.rows()),
        sum_(constraints.rows()),
        uses_(constraints.rows()) {
    for (std::uint32_t row = 0; row < images_.size(); ++row) images_[row] = {{row, 1}};
    for (const auto& entry : constraints.entries()) ++uses_[entry.row];
  }

  // What the earlier columns cannot account for.
  Residues reduce(Span<Constraints::Entry> column) {
    for (const auto& entry : column) add(residue(entry.value), images_[entry.row]);
    return take_sum();
  }

  // Returns the pivot row. One that few columns meet causes little fill.
  std::size_t adopt(Residues rest) {
    const auto cost = [&](Residue x) { return holders_[x.row].size() + uses_[x.row]; };
    const Residue pivot = *std::min_element(
        rest.begin(), rest.end(), [&](Residue a, Residue b) { return cost(a) < cost(b); });
    const std::uint64_t scale = kPrime - inverse(pivot.value);
    Indices holders = std::move(holders_[pivot.row]);
    holders.push_back(pivot.row);
    for (const std::size_t holder : holders) {
      Residues& image = images_[holder];
      const auto held =
          std::find_if(image.begin(), image.end(), [&](Residue x) { return x.row == pivot.row; });
      if (held == image.end()) continue;
      add(1, image);
      for (const Residue x : rest) {
        if (sum_[x.row] == 0) holders_[x.row].push_back(holder);
      }
      add(held->value * scale % kPrime, rest);
      image = take_sum();
    }
    return pivot.row;
  }

 private:
  void add(std::uint64_t multiple, const Residues& vector) {
    for (const Residue x : vector) {
      if (sum_[x.row] == 0) touched_.push_back(x.row);
      sum_[x.row] = static_cast<std::uint32_t>((sum_[x.row] + multiple * x.value) % kPrime);
    }
  }

  Residues take_sum() {
    Residues nonzero;
    for (const std::uint32_t row : touched_) {
      if (sum_[row] != 0) nonzero.push_back({row, std::exchange(sum_[row], 0)});
    }
    touched_.clear();
    return nonzero;
  }

  std::vector<Residues> images_;
  std::vector<Indices> holders_;  // by row: the pivots whose images may meet it
  std::vector<std::uint32_t> sum_;
  std::vector<std::uint32_t> touched_;
  Indices uses_;
};

void refuse_if_too_wide(const Constraints& constraints) {
  if (constraints.rows() <= kMostEntangledRows) return;
  const std::size_t width = strata_of(constraints).width();
  if (width <= kMostEntangledRows) return;
  throw Refusal("`model` ties " + rounded(static_cast<double>(width)) +
                " constraints together, and the limit is " + rounded(kMostEntangledRows) +
                " unless it is decomposable. Use a smaller model.");
}

}  // namespace

Pivots pivots_of(const Constraints& constraints) {
  refuse_if_too_wide(constraints);
  Elimination elimination(constraints);
  Pivots found;
  for (std::size_t cell = 0; cell < constraints.cells(); ++cell) {
    if (found.rows.size() == constraints.rows()) break;
    if (cell % 16 == 15) checkpoint();
    Residues rest = elimination.reduce(constraints.column(cell));
    if (rest.empty()) continue;
    found.rows.push_back(elimination.adopt(std::move(rest)));
    found.cells.push_back(cell);
  }
  return found;
}

}  // namespace exactable
