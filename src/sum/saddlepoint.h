#pragma once

// Finds the tilt (see grid.h) that makes the observed total a typical one.

#include <vector>

#include "sum/grid.h"

namespace exactable {

// The tilt at which the variables' means add up to the total, or come nearest.
struct Saddlepoint {
  double theta = 0;
  double sd = 0;  // of the sum
};

// Refines the grids as it goes.
Saddlepoint find_saddlepoint(const SumProblem& problem, std::vector<Grid>& grids);

// What each variable's grid may add to the variance of a log weight.
inline double variance_share(const SumProblem& problem) {
  return 0.02 / (10 + static_cast<double>(problem.prior_of.size()));
}

}  // namespace exactable
