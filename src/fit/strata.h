#pragma once

// Finds the strata of a model, so that work grows with their number and not with its cube.

#include <vector>

#include "fiber/constraints.h"

namespace exactable {

// Groups of cells that share only a few long constraints, such as the layers of a 2 x 2 x K table
// or the cases of a logistic regression. Dense algebra on one group at a time keeps the work in
// proportion to their number. Other models are a single stratum.
struct Strata {
  std::vector<Indices> cells;
  Indices rows;  // how many constraints each has to itself
  std::vector<bool> shared;
  std::size_t shared_rows = 0;

  // The most constraints that meet one stratum.
  std::size_t width() const;

  // The shared constraints hardly bind while the strata to come have this many of their own.
  std::size_t ample_rows() const { return 64 + 4 * shared_rows; }
};

Strata strata_of(const Constraints& constraints);

}  // namespace exactable
