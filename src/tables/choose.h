#pragma once

#include <memory>
#include <string>
#include <vector>

#include "tables/arms.h"

namespace exactable {

// The one place that knows every sampler.

// The samplers of an engine, best first. Only "sis" can have several.
std::vector<std::unique_ptr<TableSampler>> samplers_of(const std::string& engine,
                                                       const TableProblem& problem);

// The engine whose draws are independent and fastest.
std::string independent_engine(const Fiber& fiber);

// A chain that uses no importance sampler, and so may not connect the fiber.
ChainKind local_chain(const TableProblem& problem);

}  // namespace exactable
