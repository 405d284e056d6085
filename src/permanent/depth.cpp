#include "permanent/depth.h"

#include <algorithm>
#include <cmath>

namespace exactable {

FittedPlan fit_depth(const SparseMatrix& block, const PermanentProblem& problem,
                     const RunSettings& run,
                     const std::function<double(const Moments&)>& draws_for) {
  const NestingBounds bounds(block, problem.bound);
  const auto at_depth = [&](std::size_t depth) {
    Meter meter(run.budget, !problem.depth, "lower `control$depth`.");
    FittedPlan fitted{bounds.plan(depth, meter), {}};
    const Sampler sampler = nesting_sampler(fitted.plan, run.lanes, "nis", 0, false);
    fitted.weights = moments_of(pilot_weights(sampler, run, 512));
    fitted.work = draws_for(fitted.weights) * sampler.work_per_draw;
    return fitted;
  };
  if (problem.depth)
    return at_depth(static_cast<std::size_t>(std::min<double>(*problem.depth, bounds.size())));

  FittedPlan best = at_depth(0);
  constexpr double kWorkPerEdge = 50;
  for (double allowance = 1e6; best.plan.depth < bounds.size(); allowance *= 8) {
    if (allowance >
        std::min(best.work / 2, std::min(run.budget.for_exact(), run.budget.work_in_time() / 4)))
      break;
    std::size_t depth = best.plan.depth;
    if (kWorkPerEdge * bounds.edges_at(bounds.size()) <= 8 * allowance) depth = bounds.size();
    for (std::size_t step = bounds.size() / 2 + 1; step > 0; step /= 2) {
      while (depth + step < bounds.size() &&
             kWorkPerEdge * bounds.edges_at(depth + step) <= allowance) {
        depth += step;
      }
    }
    if (depth == best.plan.depth) continue;
    try {
      FittedPlan deeper = at_depth(depth);
      // A shallow bound can be as good, and its draws are cheaper.
      if (depth == bounds.size() || deeper.plan.log_bound - std::log(15 + best.plan.work) <
                                        best.plan.log_bound - std::log(15 + deeper.plan.work)) {
        best = std::move(deeper);
      }
    } catch (const Refusal&) {
      break;
    }
  }
  return best;
}

void demand_affordable(double effort, const PermanentProblem& problem) {
  if (effort <= kDemandedEffort * problem.run.budget.effort) return;
  throw Refusal("The bound on this matrix is too loose for `method = \"" + problem.method +
                "\"`. Use `method = \"sis\"`, or raise `control$effort` to " +
                rounded(std::ceil(effort / kDemandedEffort)) + ".");
}

NestingPlan unbounded_plan(const SparseMatrix& block, const RunSettings& run) {
  Meter meter(run.budget, false, "");
  return NestingBounds(block, RowBound::kNaive).plan(0, meter);
}

}  // namespace exactable
