#pragma once

// Fits a model: which cells can be positive, their fitted counts, and the degrees of freedom.

#include <optional>
#include <string>
#include <vector>

#include "fiber/fiber.h"

namespace exactable {

// The maximum likelihood estimate in the closure of the model. It depends on b alone.
struct Fit {
  std::vector<double> means;
  double error = 0;      // relative, of the means
  Indices support;       // the cells with a positive mean; the others are 0 in every table
  std::size_t df = 0;    // the dimension of the fiber
  std::string obstacle;  // why the fiber is empty, if the fit shows that it is
  std::optional<Table> some_table;  // of an incidence fiber

  void demand_a_table() const {
    if (!obstacle.empty()) throw EmptyFiber(obstacle);
  }
};

Fit fit_model(const Fiber& fiber);

}  // namespace exactable
