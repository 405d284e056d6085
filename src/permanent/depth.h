#pragma once

#include <functional>

#include "core/guarantee.h"
#include "permanent/jobs.h"

namespace exactable {

struct FittedPlan {
  NestingPlan plan;
  Moments weights;  // from a pilot run
  double work = 0;  // that the job's draws are expected to take
};

// Deepens the bound while that costs less than the draws that it could save, within the limits of
// an exact attempt. At full depth the bound is the permanent itself.
FittedPlan fit_depth(const SparseMatrix& block, const PermanentProblem& problem,
                     const RunSettings& run,
                     const std::function<double(const Moments&)>& draws_for);

}  // namespace exactable
