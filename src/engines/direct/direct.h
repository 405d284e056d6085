#pragma once

#include <memory>

#include "tables/engine.h"

namespace exactable {

inline bool draws_directly(const Fiber& fiber) {
  return fiber.law == Law::kHypergeometric && fiber.perfect_sequence();
}

// Exact independent draws from a decomposable model, as a chain of hypergeometric draws.
std::unique_ptr<TableSampler> direct_sampler(const TableProblem& problem);

}  // namespace exactable
