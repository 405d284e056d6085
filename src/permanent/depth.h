#pragma once

// Chooses the depth of nesting.h: how many columns to sum exactly before sampling the rest.

#include <functional>

#include "estimate/guarantee.h"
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

// Times the budget, for a method that was asked for by name.
constexpr double kDemandedEffort = 100;

// Refuses a named method that needs more than that.
void demand_affordable(double effort, const PermanentProblem& problem);

// For plain importance sampling, which has no guarantee.
NestingPlan unbounded_plan(const SparseMatrix& block, const RunSettings& run);

}  // namespace exactable
