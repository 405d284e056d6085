#include "jobs/small_p_value.h"

#include <algorithm>
#include <cmath>

#include "engines/mcmc/mcmc.h"
#include "engines/mcmc/trial.h"
#include "engines/tail/tail.h"
#include "jobs/choose.h"
#include "statistic/poisson_bound.h"

namespace exactable {
namespace {

// 1 for the upper tail, and -1 for the lower.
double side_asked(const TailQuestion& question, const Bulk& bulk) {
  if (question.alternative != Alternative::kTwoSided) {
    return question.alternative == Alternative::kLess ? -1 : 1;
  }
  return !bulk.values.empty() && question.observed < bulk.values[bulk.values.size() / 2] ? -1 : 1;
}

double proven_log_bound(const Terrain& terrain, const Bulk& bulk, double sign, double threshold) {
  const Fiber& fiber = terrain.problem.fiber;
  const Fit& fit = terrain.problem.fit;
  const bool poisson = fiber.law == Law::kHypergeometric && !fiber.is_incidence();
  if (!poisson || !terrain.statistic.log_poisson_bound) return 0;
  return terrain.statistic.log_poisson_bound(fiber, fit, sign, threshold) -
         log_chance_of_totals(fiber, fit, bulk.likeliest);
}

// Where no theorem says that a climber's moves reach every table, they stand the trial of any
// chain.
std::string doubt_about_moves(const Terrain& terrain, const TailPlan& plan) {
  const TableProblem& problem = terrain.problem;
  if (terrain.proposals.connects && (problem.fiber.has_even_odds() || problem.fiber.is_incidence()))
    return "";
  const ChainKind chain = local_chain(problem);
  const auto sweep = static_cast<std::int64_t>(chain.steps_per_sweep);
  return doubt_after({chain, plan.anchor, 100 * sweep, 400 * sweep, nullptr},
                     lazy_independent(problem), problem);
}

}  // namespace

double relative_target(bool demanded) { return demanded ? 0.05 : 0.1; }

SmallPValue find_small_p_value(const TableProblem& problem, const Statistic& statistic,
                               TailQuestion question, double log_bound, bool demanded) {
  const Budget& budget = problem.run.budget;
  const Terrain terrain(problem, statistic);
  const Bulk bulk = find_bulk(
      terrain, std::min((demanded ? 2 : 0.1) * budget.for_sampling(), budget.work_in_time() / 4));
  if (!statistic.ties) {
    const Ties near = ties_near_observed(terrain, bulk, question.observed);
    question.ties = {near.relative, std::min(near.absolute, question.ties.absolute)};
  }
  const double sign = side_asked(question, bulk);
  const double threshold = sign > 0 ? question.upper_tail_start() : -question.lower_tail_end();
  const double log_sides = question.alternative == Alternative::kTwoSided ? std::log(2) : 0;

  SmallPValue found;
  log_bound = std::min(log_bound, log_sides + proven_log_bound(terrain, bulk, sign, threshold));
  if (log_bound <= std::log(kStrongBound)) {
    found.bound = PValue::proven_bound(log_bound);
    found.bound->diagnostics.engine = "bound";
  }

  // Calls to the host are charged at several times their usual cost.
  const double shares = (demanded ? 20 : found.bound ? 0.2 : 2) * (statistic.thread_safe ? 1 : 5);
  const double most_work = std::min(shares * budget.for_sampling(), budget.work_in_time() / 2);
  for (const bool melted : {false, true}) {
    const auto plan = plan_tail(terrain, bulk, sign, threshold, melted, most_work);
    if (!plan) break;
    const PValue tail = estimate_far_tail(terrain, *plan, relative_target(demanded), 2 * most_work);
    PValue& p = found.estimate.emplace(PValue::from_log(tail.log + log_sides, tail.log_se));
    p.diagnostics = tail.diagnostics;
    if (p.diagnostics.reliable()) p.diagnostics.doubt = doubt_about_moves(terrain, *plan);
    const bool can_wait = demanded || !found.bound;
    if (tail.diagnostics.reliable() || plan->ladder.least_coldness() < 1 || !can_wait) break;
  }
  return found;
}

}  // namespace exactable
