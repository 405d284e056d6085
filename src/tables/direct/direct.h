#pragma once

#include <memory>

#include "tables/engine.h"

namespace exactable {

// Exact independent draws from a decomposable model, as a chain of hypergeometric draws.
std::unique_ptr<TableSampler> direct_sampler(const TableProblem& problem);

}  // namespace exactable
