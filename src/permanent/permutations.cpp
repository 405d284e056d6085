#include <algorithm>
#include <utility>

#include "permanent/blocks.h"
#include "permanent/depth.h"
#include "permanent/jobs.h"

namespace exactable {

std::pair<std::string, Diagnostics> sample_permutations(const PermanentProblem& problem,
                                                        const SampleBuffer& buffer) {
  const auto blocks = irreducible_blocks(problem.matrix);
  if (!blocks) {
    throw Refusal(
        "`x` has permanent 0: every permutation meets a zero entry, so none can be drawn.");
  }
  const auto count = static_cast<double>(buffer.count);
  std::string engine = "exact";
  double draws = count;
  Block all{std::vector<double>(buffer.count), {}, {}};
  RunSettings run = problem.run;
  for (const MatrixBlock& block : *blocks) {
    run.key = problem.run.key.child(block.rows.front());
    const SparseMatrix square = padded(block.matrix);
    std::string own = problem.method == "auto" ? "rejection" : problem.method;
    PermanentProblem asked{{}, own, run, problem.bound, problem.depth};
    if (own == "exact") asked.depth = square.columns;
    FittedPlan fitted;
    if (own != "sis") {
      fitted = fit_depth(square, asked, run, [&](const Moments& weights) {
        return own == "nis" ? count : count / weights.mean;
      });
      const double effort = fitted.work / Budget().for_sampling();
      if (problem.method != "auto") demand_affordable(effort, problem);
      if (problem.method == "auto" && effort > run.budget.effort) own = "sis";
      if (fitted.plan.depth == square.columns && own != "sis") own = "exact";
    }
    if (own == "sis") fitted.plan = unbounded_plan(square, run);

    std::vector<std::int32_t> items(buffer.count * square.columns);
    std::vector<double> log_weights(buffer.count);
    RunSettings generous = run;
    if (own == "rejection") generous.budget.effort *= 10 * kDemandedEffort;
    const Sample sample =
        collect(nesting_sampler(fitted.plan, run.lanes, own == "rejection", true), generous,
                {buffer.count, square.columns, items.data(), log_weights.data()});
    for (std::size_t draw = 0; draw < buffer.count; ++draw) {
      all.log_weights[draw] += log_weights[draw];
      for (std::size_t i = 0; i < block.rows.size(); ++i) {
        buffer.items[draw * buffer.width + block.rows[i]] =
            static_cast<std::int32_t>(block.columns[items[draw * square.columns + i]]);
      }
    }
    draws = std::max(draws, sample.diagnostics.draws);
    if (engine != "sis" && own != "exact") engine = own;
  }

  std::copy(all.log_weights.begin(), all.log_weights.end(), buffer.log_weights);
  Sampler kind;
  kind.kind = engine == "sis" || engine == "nis" ? DrawKind::kWeighted : DrawKind::kExact;
  WeightSummary weights;
  weights.take(all, kind.kind);
  Diagnostics diagnostics = diagnose(weights, kind, false);
  diagnostics.exact = kind.kind == DrawKind::kExact;
  diagnostics.draws = draws;
  diagnostics.dead_end_share = 1 - count / draws;
  return {engine, diagnostics};
}

}  // namespace exactable
