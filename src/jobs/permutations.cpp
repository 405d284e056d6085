#include <algorithm>
#include <utility>

#include "jobs/permanents.h"
#include "permanent/blocks.h"
#include "plan/tuning.h"

namespace exactable {

Diagnostics sample_permutations(const PermanentProblem& problem, std::size_t wanted,
                                std::int32_t* columns, double* log_weights) {
  const auto blocks = irreducible_blocks(problem.matrix);
  if (!blocks) {
    throw Refusal(
        "`x` has permanent 0: every permutation meets a zero entry, so none can be drawn.");
  }
  const auto count = static_cast<double>(wanted);
  std::string engine = "exact";
  double draws = count;
  RunSettings run = problem.run;
  Route route;
  for (const MatrixBlock& block : *blocks) {
    run.key = problem.run.key.child(block.rows.front());
    const SparseMatrix square = padded(block.matrix);
    const std::string liked = problem.method == "auto" ? "rejection" : problem.method;
    const auto draws_for = [&](const Moments& weights) {
      return liked == "nis" ? count : count / weights.mean;
    };
    const BlockPlan fitted = plan_block(square, liked, problem, run, draws_for, route);
    const std::string own = fitted.is_summed() ? "exact" : fitted.engine;

    const auto keep = [&](const Block& drawn, std::size_t position, std::size_t place) {
      const std::int32_t* own_columns = &drawn.items[position * square.columns];
      for (std::size_t i = 0; i < block.rows.size(); ++i) {
        columns[place * problem.matrix.rows.size() + block.rows[i]] =
            static_cast<std::int32_t>(block.columns[own_columns[i]]);
      }
      log_weights[place] += drawn.log_weights[position];
    };
    RunSettings generous = run;
    if (own == "rejection") generous.budget = run.budget.share(10 * tuning::kDemandedBudgets);
    const auto number = static_cast<std::size_t>(&block - blocks->data());
    const Sample sample = collect(nesting_sampler(fitted.plan, run.lanes, own, number, true),
                                  generous, {wanted, keep});
    draws = std::max(draws, sample.diagnostics.draws);
    if (engine != "sis" && own != "exact") engine = own;
  }

  // The verdict is on the weights of whole permutations, which are products over the blocks.
  Sampler kind;
  kind.recipe.engine = engine;
  kind.kind = engine == "sis" || engine == "nis" ? DrawKind::kWeighted : DrawKind::kExact;
  WeightSummary weights;
  weights.take({{log_weights, log_weights + wanted}, {}, {}}, kind.kind);
  Diagnostics diagnostics = diagnose(weights, kind, false);
  diagnostics.exact = kind.kind == DrawKind::kExact;
  diagnostics.draws = draws;
  diagnostics.route = route;
  diagnostics.dead_end_share = 1 - count / draws;
  return diagnostics;
}

}  // namespace exactable
