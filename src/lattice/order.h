#pragma once

// Chooses the order in which the exact sum and the importance sampler fill in the cells.

#include <vector>

#include "fiber/constraints.h"

namespace exactable {

// The order in which to visit the cells: always the one with the least variance left. Margins are
// then completed one by one, and each cell that they determine is weighed exactly at that step.
// Strata go one at a time, the smallest first.
Indices visiting_order(const Constraints& constraints, const std::vector<double>& variances);

}  // namespace exactable
