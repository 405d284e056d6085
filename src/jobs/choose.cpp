#include "jobs/choose.h"

#include <algorithm>
#include <initializer_list>
#include <memory>
#include <stdexcept>

#include "engines/exact/exact.h"
#include "engines/mcmc/mcmc.h"
#include "jobs/audit.h"
#include "jobs/engines.h"

namespace exactable {
namespace {

const Engine& first_serving(const TableProblem& problem, Job job,
                            std::initializer_list<Approach> approaches) {
  for (const Engine* engine : engines_for(job)) {
    const bool fits = std::count(approaches.begin(), approaches.end(), engine->approach()) > 0;
    if (fits && engine->objection(problem).empty()) return *engine;
  }
  throw std::logic_error("No engine serves this problem.");
}

const Engine& independent_engine(const TableProblem& problem, Job job = Job::kDraws) {
  return first_serving(problem, job, {Approach::kIndependent, Approach::kWeighted});
}

Samplers samplers_of(const Engine& engine, const TableProblem& problem,
                     const LazySampler& independent = nullptr) {
  problem.fit.demand_a_table();
  const std::string objection = engine.objection(problem);
  if (!objection.empty()) throw Refusal(objection);
  return engine.samplers(problem, independent);
}

// Runs a task on a sampler, and then the checks that its own draws cannot make.
const Diagnostics& run(const Task& task, TableProblem& problem, const Engine& engine,
                       const TableSampler& sampler) {
  double& spent = problem.run.budget.spent;
  spent += sampler.work_of_checks();
  Diagnostics& found = task.draw(engine, sampler);
  spent += found.draws * sampler.work_per_table();
  if (problem.fit.df == 0 && found.effective_size > 0) {
    found.doubt.clear();  // one table, so nothing to miss
  } else if (found.reliable()) {
    found.doubt = sampler.doubt_about_reach(task.statistic, found.stood_still);
  }
  audit(
      sampler, problem, [&] { return local_chain(problem); }, found);
  return found;
}

// A set number of direct draws is quick and beyond doubt, so an attempt should not dwarf it.
double share_beside(const TableSampler& direct, const RunSettings& run) {
  return std::clamp(10 * run.draws * direct.work_per_table() / run.budget.for_exact(), 0.2, 1.0);
}

bool sums_within_budget(const Task& task, const TableProblem& problem, double share) {
  Meter meter = exact_meter(problem, true);
  meter.keep_share(share);
  try {
    task.sum(meter);
    return true;
  } catch (const EmptyFiber&) {
    throw;
  } catch (const Refusal&) {
    return false;
  }
}

// A chain gives no total, so the next best proposals are tried while the result is not reliable.
void run_proposals(const Task& task, TableProblem& problem, const Engine& engine) {
  const Samplers samplers = samplers_of(engine, problem);
  for (std::size_t i = 0; i < std::min<std::size_t>(samplers.size(), 4); ++i) {
    if (run(task, problem, engine, *samplers[i]).reliable() || problem.run.budget.is_spent())
      return;
  }
}

// Whatever its budget, a chain takes some 10,000 sweeps to burn in all of its runs.
bool is_out_of_reach(double work_per_sweep, const TableProblem& problem) {
  const double budget = Budget{std::max(problem.run.budget.effort, 1.0)}.for_sampling();
  return 1e4 * work_per_sweep > 5 * budget;
}

// Independent draws are the easier to trust, so the chain has to win by a wide margin.
bool is_far_cheaper(const Engine& chain, const Engine& weighted, const LazySampler& best,
                    const TableProblem& problem) {
  if (!problem.fiber.observed || best()->work_per_table() < 1000) return false;
  const double work = weighted.expected_work(problem, best);
  if (work <= 2e5) return false;
  const double sweep = chain.expected_work(problem, nullptr);
  return work > 30 * sweep && !is_out_of_reach(sweep, problem);
}

// The policy of "auto": sum if that fits the budget, or else take independent draws, or else a
// chain.
void choose(const Task& task, TableProblem& problem) {
  const Engine& first = independent_engine(problem, task.job);
  const bool unweighted = first.approach() == Approach::kIndependent;
  const bool names_proposal =
      problem.options.proposal != "auto";  // so the user wants to see it run
  const bool needs_no_sum = unweighted && problem.options.keeps_tables;
  const bool tries_sum = problem.options.sums && !names_proposal && !needs_no_sum;
  const LazySampler best = lazy_independent(problem);
  if (tries_sum) {
    const bool has_set_cost = unweighted && task.job == Job::kDraws && problem.run.draws > 0;
    const double share = has_set_cost ? share_beside(*best(), problem.run) : 1;
    if (sums_within_budget(task, problem, share)) return;
  }
  if (task.job != Job::kDraws) return run_proposals(task, problem, first);

  const Engine& chain = first_serving(problem, task.job, {Approach::kChain});
  if (unweighted || (problem.options.weighted &&
                     (names_proposal || !is_far_cheaper(chain, first, best, problem)))) {
    const Diagnostics& found = run(task, problem, first, *best());
    const bool no_start = found.effective_size == 0 && !problem.fiber.observed;
    if (unweighted || found.reliable() || no_start || problem.run.budget.is_late()) return;
    if (is_out_of_reach(chain.expected_work(problem, nullptr), problem)) return;
  }
  run(task, problem, chain, *samplers_of(chain, problem, best).front());
}

}  // namespace

LazySampler lazy_independent(const TableProblem& problem) {
  return [&problem, built = std::make_shared<SharedSampler>()] {
    if (!*built) *built = samplers_of(independent_engine(problem), problem).front();
    return *built;
  };
}

void do_task(const Task& task, TableProblem& problem, const std::string& method) {
  if (method == "auto") return choose(task, problem);
  const Engine& engine = engine_named(method);
  if (engine.approach() == Approach::kSums) {
    Meter meter = exact_meter(problem, false);
    return task.sum(meter);
  }
  run(task, problem, engine, *samplers_of(engine, problem, lazy_independent(problem)).front());
}

SharedSampler sampler_from(const Recipe& recipe, const TableProblem& problem) {
  return engine_named(recipe.engine).rebuild(problem, recipe.choices, [&problem, recipe] {
    return independent_engine(problem).rebuild(problem, recipe.choices, nullptr);
  });
}

}  // namespace exactable
