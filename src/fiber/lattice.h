#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "core/refusal.h"
#include "fiber/constraints.h"

namespace exactable {

class LatticeTooCoarse : public Refusal {
 public:
  LatticeTooCoarse()
      : Refusal(
            "The constraints tie the cells together by numbers too large to sample. Round the "
            "scores in `model` to fewer digits.") {}
};

// A change to a table that keeps A u: its nonzero entries, by increasing cell.
struct CellChange {
  std::size_t cell;
  std::int64_t amount;
};
using Move = std::vector<CellChange>;

// The integer solutions of A u = b are origin + sum(z[t] * moves[t]) for integers z.
// The moves are in echelon form: each one's first cell, its lead, comes after the previous lead.
// So choosing z[0], z[1], ... in turn settles the cells in order, and never leaves a fraction.
struct Lattice {
  std::vector<Move> moves;
  std::optional<std::vector<std::int64_t>> origin;  // may be negative; absent if there is none
};

// Refuses if the numbers outgrow 64 bits.
Lattice echelon_lattice(const Constraints& constraints, const std::vector<double>& totals);

// Shifts the origin by whole moves until each lead cell is as near its target as it can be.
void center_origin(Lattice& lattice, const std::vector<double>& targets);

}  // namespace exactable
