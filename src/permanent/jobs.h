#pragma once

#include <optional>
#include <string>

#include "core/collect.h"
#include "core/total.h"
#include "permanent/nesting.h"

namespace exactable {

// The matrix has at least as many columns as rows.
struct PermanentProblem {
  SparseMatrix matrix;
  std::string method;
  RunSettings run;
  RowBound bound = RowBound::kHuber;
  std::optional<double> depth;  // of the deep bound; by default it fits the problem
};

struct Permanent {
  std::string engine;
  Total total;  // of the absolute value
  int sign = 1;
  double effort_needed = 0;  // for a guarantee, if "auto" did without one
};

Permanent permanent(const PermanentProblem& problem, const Accuracy& accuracy);

// Each draw is the column of each row, with chance proportional to the product of those entries.
std::pair<std::string, Diagnostics> sample_permutations(const PermanentProblem& problem,
                                                        const SampleBuffer& buffer);

}  // namespace exactable
