#pragma once

// What can be asked of independent variables given their sum: draws, and the density of the total.

#include <string>
#include <vector>

#include "estimate/collect.h"
#include "sum/prior.h"

namespace exactable {

// The sink finds each draw's variables in Block::values. Unless `method` is "tilted", counts are
// convolved exactly, which "auto" gives up if that passes the budget.
Sample sample_sum(const SumProblem& problem, const std::string& method, const RunSettings& run,
                  const SampleSink& sink);

// A worker's part in that.
std::vector<Block> sum_blocks(const SumProblem& problem, const RunSettings& run,
                              const BlockRequest& request);

}  // namespace exactable
