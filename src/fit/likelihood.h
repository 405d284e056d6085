#pragma once

// Numerical searches for the maximum likelihood estimate on a given set of cells. They converge
// only if it is positive on all of them.

#include <vector>

#include "fiber/fiber.h"

namespace exactable {

struct Estimate {
  std::vector<double> means;       // of the given cells
  std::vector<double> halfway;     // the same, when half of the allowed steps had been taken
  std::vector<double> parameters;  // by row: how far Newton's method moved them, if it ran
  bool converged = false;
  double error = 0;  // relative, of the means that are not negligible
};

// Iterative proportional scaling, for constraints of 0 and 1. For others it takes no step.
Estimate scale_proportionally(const Fiber& fiber, const Indices& cells);

// Damped Newton steps, for any constraints. `start` must be a point of the model.
Estimate maximize_likelihood(const Fiber& fiber, const Indices& cells,
                             const std::vector<double>& start, int iterations);

}  // namespace exactable
