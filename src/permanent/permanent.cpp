#include <algorithm>
#include <cmath>
#include <utility>

#include "numeric/indices.h"
#include "numeric/special.h"
#include "permanent/blocks.h"
#include "permanent/depth.h"
#include "permanent/exact.h"
#include "permanent/jobs.h"

namespace exactable {
namespace {

bool is_positive(const SparseMatrix& matrix) {
  return matrix.all_values([](double value) { return value > 0; });
}

bool is_whole(const SparseMatrix& matrix) {
  return matrix.all_values(
      [](double value) { return std::abs(value) <= 0x1p53 && value == std::trunc(value); });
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

// `number` is the block's own, and `shares` is how many blocks are estimated.
Permanent estimate(const SparseMatrix& block, std::size_t number, const PermanentProblem& problem,
                   const RunSettings& run, const Accuracy& accuracy, double shares) {
  const std::string engine = problem.method == "auto" ? "nis" : problem.method;
  Permanent result;
  if (engine != "sis") {
    const bool rejects = engine == "rejection";
    const FittedPlan fitted = fit_depth(block, problem, run, [&](const Moments& weights) {
      if (run.draws > 0) return run.draws;
      return rejects ? gamma_bernoulli_successes(accuracy) / weights.mean
                     : draws_to_guarantee(weights, accuracy);
    });
    if (fitted.plan.depth == fitted.plan.size) {
      result.total = exact_total(fitted.plan.log_bound);
      result.total.diagnostics.engine = engine;
      return result;
    }
    const double effort = run.draws > 0 ? 0 : shares * fitted.work / Budget().for_sampling();
    if (problem.method != "auto") demand_affordable(effort, problem);
    if (problem.method != "auto" || effort <= problem.run.budget.effort) {
      const Sampler sampler = nesting_sampler(fitted.plan, run.lanes, engine, number, false);
      result.total = rejects && run.draws == 0 && std::isinf(run.budget.deadline)
                         ? gamma_bernoulli_total(sampler, run, accuracy)
                         : bounded_total(sampler, run, accuracy, fitted.weights);
      result.total.multiply(exact_total(fitted.plan.log_bound));
      return result;
    }
    result.effort_needed = effort;
  }
  const NestingPlan plan = unbounded_plan(block, run);
  result.total =
      simulate_total(nesting_sampler(plan, run.lanes, "sis", number, false), run, accuracy);
  result.total.multiply(exact_total(plan.log_bound));
  return result;
}

}  // namespace

Permanent permanent(const PermanentProblem& problem, const Accuracy& accuracy) {
  const auto blocks = irreducible_blocks(problem.matrix);
  if (!blocks) return {exact_total(kDeadEnd, "0"), 0};
  Permanent result{exact_total(0)};
  std::optional<BigInteger> digits;
  if (is_whole(problem.matrix)) digits = 1;
  double rounding = 0;
  Indices hard;
  for (const MatrixBlock& block : *blocks) {
    checkpoint();
    const auto exact = try_exact(block.matrix, problem, digits.has_value());
    digits = exact && exact->digits ? std::optional(*digits * *exact->digits) : std::nullopt;
    if (!exact) hard.push_back(static_cast<std::size_t>(&block - blocks->data()));
    if (!exact) continue;
    result.total.multiply(exact_total(exact->log));
    result.sign *= exact->sign;
    rounding += exact->relative_error;
  }
  if (digits) result.total.digits = digits->str();

  // The blocks' errors multiply to at most 1 + epsilon, and their risks add up to delta.
  std::string engine = "exact";  // the least sure of those used
  const auto shares = static_cast<double>(hard.size());
  for (std::size_t i = 0; i < hard.size(); ++i) {
    RunSettings run = problem.run;
    run.key = run.key.child(i);
    run.budget.effort /= shares;
    const auto later = static_cast<double>(hard.size() - 1 - i);
    if (std::isfinite(run.budget.deadline)) {
      run.budget.deadline -= run.budget.seconds_left() * later / (later + 1);
    }
    const Accuracy share{std::expm1(std::log1p(accuracy.epsilon) / shares),
                         accuracy.delta / shares};
    const SparseMatrix& block = (*blocks)[hard[i]].matrix;
    const Permanent part = estimate(padded(block), hard[i], problem, run, share, shares);
    result.total.multiply(part.total);
    result.total.multiply(exact_total(-log_factorial(block.columns - block.rows.size())));
    if (engine != "sis") engine = part.total.diagnostics.engine;
    result.effort_needed = std::max(result.effort_needed, part.effort_needed);
  }
  result.total.diagnostics.engine = engine;
  if (!(rounding < 1e-6)) {
    result.total.guaranteed = false;
    result.total.diagnostics.doubt = "its terms cancel, so rounding may have left few right digits";
  }
  return result;
}

std::vector<Block> permanent_blocks(const PermanentProblem& problem, const BlockRequest& request) {
  const Recipe& recipe = request.run.recipe;
  const auto number = static_cast<std::size_t>(recipe.choices.at(0));
  const SparseMatrix block = padded(irreducible_blocks(problem.matrix).value().at(number).matrix);
  Meter meter(problem.run.budget, false, "lower `control$depth`.");
  const NestingPlan plan = recipe.engine == "sis"
                               ? unbounded_plan(block, problem.run)
                               : NestingBounds(block, problem.bound)
                                     .plan(static_cast<std::size_t>(recipe.choices.at(1)), meter);
  return blocks_for(
      request, nesting_sampler(plan, problem.run.lanes, recipe.engine, number, recipe.keeps_draws));
}

}  // namespace exactable
