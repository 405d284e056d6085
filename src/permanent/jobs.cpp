#include "permanent/jobs.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/special.h"
#include "permanent/blocks.h"
#include "permanent/depth.h"
#include "permanent/exact.h"

namespace exactable {
namespace {

constexpr double kDemandedEffort =
    100;  // times the budget, for a method that was asked for by name

bool is_positive(const SparseMatrix& matrix) {
  return matrix.all_values([](double value) { return value > 0; });
}

bool is_whole(const SparseMatrix& matrix) {
  return matrix.all_values(
      [](double value) { return std::abs(value) <= 0x1p53 && value == std::trunc(value); });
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

// "auto" does without the digits of an integer, if only they are out of reach.
std::optional<ExactPermanent> try_exact(const SparseMatrix& block, const PermanentProblem& problem,
                                        bool every_digit) {
  const bool demanded = problem.method == "exact" || !is_positive(block);
  if (!demanded && problem.method != "auto" && block.columns > 1) return std::nullopt;
  try {
    Meter meter(problem.run.budget, !demanded && block.columns > 1,
                is_positive(block) ? "use `method = \"auto\"`, which then estimates."
                                   : "use a smaller matrix: negative entries rule out sampling.");
    return exact_permanent(block, every_digit, problem.run, meter);
  } catch (const Refusal&) {
    if (demanded) throw;
    return every_digit ? try_exact(block, problem, false) : std::nullopt;
  }
}

// `shares` is the number of blocks that are estimated.
Permanent estimate(const SparseMatrix& block, const PermanentProblem& problem,
                   const RunSettings& run, const Accuracy& accuracy, double shares) {
  Permanent result{problem.method == "auto" ? "nis" : problem.method, {}};
  if (result.engine != "sis") {
    const bool rejects = result.engine == "rejection";
    const FittedPlan fitted = fit_depth(block, problem, run, [&](const Moments& weights) {
      if (run.draws > 0) return run.draws;
      return rejects ? gamma_bernoulli_successes(accuracy) / weights.mean
                     : draws_to_guarantee(weights, accuracy);
    });
    if (fitted.plan.depth == fitted.plan.size)
      return {result.engine, exact_total(fitted.plan.log_bound)};
    const double effort = run.draws > 0 ? 0 : shares * fitted.work / Budget().for_sampling();
    if (problem.method != "auto") demand_affordable(effort, problem);
    if (problem.method != "auto" || effort <= problem.run.budget.effort) {
      const Sampler sampler = nesting_sampler(fitted.plan, run.lanes, rejects, false);
      result.total = rejects && run.draws == 0
                         ? gamma_bernoulli_total(sampler, run, accuracy)
                         : bounded_total(sampler, run, accuracy, fitted.weights);
      result.total.multiply(exact_total(fitted.plan.log_bound));
      return result;
    }
    result = {"sis", {}, 1, effort};
  }
  const NestingPlan plan = unbounded_plan(block, run);
  result.total = simulate_total(nesting_sampler(plan, run.lanes, false, false), run, accuracy);
  result.total.multiply(exact_total(plan.log_bound));
  return result;
}

}  // namespace

Permanent permanent(const PermanentProblem& problem, const Accuracy& accuracy) {
  const auto blocks = irreducible_blocks(problem.matrix);
  if (!blocks) return {"exact", exact_total(kDeadEnd, "0"), 0};
  Permanent result{"exact", exact_total(0)};
  std::optional<BigInteger> digits;
  if (is_whole(problem.matrix)) digits = 1;
  double rounding = 0;
  std::vector<const SparseMatrix*> hard;
  for (const MatrixBlock& block : *blocks) {
    checkpoint();
    const auto exact = try_exact(block.matrix, problem, digits.has_value());
    digits = exact && exact->digits ? std::optional(*digits * *exact->digits) : std::nullopt;
    if (!exact) hard.push_back(&block.matrix);
    if (!exact) continue;
    result.total.multiply(exact_total(exact->log));
    result.sign *= exact->sign;
    rounding += exact->relative_error;
  }
  if (digits) result.total.digits = digits->str();

  // The blocks' errors multiply to at most 1 + epsilon, and their risks add up to delta.
  const auto shares = static_cast<double>(hard.size());
  for (std::size_t i = 0; i < hard.size(); ++i) {
    RunSettings run = problem.run;
    run.key = run.key.child(i);
    run.budget.effort /= shares;
    const Accuracy share{std::expm1(std::log1p(accuracy.epsilon) / shares),
                         accuracy.delta / shares};
    const Permanent part = estimate(padded(*hard[i]), problem, run, share, shares);
    result.total.multiply(part.total);
    result.total.multiply(exact_total(-log_factorial(hard[i]->columns - hard[i]->rows.size())));
    if (result.engine != "sis") result.engine = part.engine;
    result.effort_needed = std::max(result.effort_needed, part.effort_needed);
  }
  if (!(rounding < 1e-6)) {
    result.total.guaranteed = false;
    result.total.diagnostics.doubt = "its terms cancel, so rounding may have left few right digits";
  }
  return result;
}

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
  Diagnostics diagnostics = diagnose(weights, kind);
  diagnostics.exact = kind.kind == DrawKind::kExact;
  diagnostics.draws = draws;
  diagnostics.dead_end_share = 1 - count / draws;
  return {engine, diagnostics};
}

}  // namespace exactable
