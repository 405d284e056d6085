#pragma once

#include <memory>
#include <string>
#include <vector>

#include "tables/chain.h"
#include "tables/engine.h"

namespace exactable {

// The one place that knows every sampler.

// The samplers of an engine, best first. Only "sis" can have several.
Samplers samplers_of(const std::string& engine, const TableProblem& problem);

// An independent sampler connects the chain where its own moves may not, and gives it a start.
// If none is given, it is made when needed.
std::unique_ptr<TableSampler> chain_sampler(const TableProblem& problem,
                                            std::shared_ptr<const TableSampler> independent);

// Whether an importance sampler is too costly to reach a fair precision, and a chain far cheaper.
bool chain_is_better(const TableSampler& independent, const TableProblem& problem);

// The engine whose draws are independent and fastest.
std::string independent_engine(const Fiber& fiber);

// A chain that uses no importance sampler, and so may not connect the fiber.
ChainKind local_chain(const TableProblem& problem);

}  // namespace exactable
