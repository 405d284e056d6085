#pragma once

#include <vector>

#include "fiber/fiber.h"

namespace exactable {

// The maximum likelihood estimate in the closure of the model. It depends on b alone.
struct Fit {
  std::vector<double> means;
  Indices support;       // the cells with a positive mean; the others are 0 in every table
  std::size_t df = 0;    // the dimension of the fiber
  bool feasible = true;  // false if no real u >= 0 has A u = b
};

Fit fit_model(const Fiber& fiber);

}  // namespace exactable
