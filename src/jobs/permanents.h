#pragma once

// What can be asked of a matrix: its permanent, and permutations drawn by their weights.

#include <vector>

#include "estimate/collect.h"
#include "estimate/total.h"
#include "plan/permanents.h"

namespace exactable {

struct Permanent {
  Total total;  // of the absolute value
  int sign = 1;
  double effort_needed = 0;  // for a guarantee, if "auto" did without one
};

Permanent permanent(const PermanentProblem& problem, const Accuracy& accuracy);

// Each draw is the column of each row, with chance proportional to the product of those entries.
// `columns` takes the draws end to end, and `log_weights` must start as zeros.
Diagnostics sample_permutations(const PermanentProblem& problem, std::size_t wanted,
                                std::int32_t* columns, double* log_weights);

// A worker's part in either job.
std::vector<Block> permanent_blocks(const PermanentProblem& problem, const BlockRequest& request);

}  // namespace exactable
