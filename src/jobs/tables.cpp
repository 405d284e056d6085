#include "jobs/tables.h"

#include <cfloat>
#include <cmath>

#include "engines/common/as_sampler.h"
#include "engines/exact/exact.h"
#include "plan/planner.h"
#include "plan/small_p_value.h"

namespace exactable {

PValue test_table(TableProblem& problem, const std::string& method, const Statistic& statistic,
                  const TailQuestion& question) {
  Planner planner(problem, method);
  PValue p = planned_p_value(planner, statistic, question);
  p.diagnostics.route = planner.route;
  return p;
}

Distribution statistic_distribution(TableProblem& problem, const std::string& method,
                                    const Statistic& statistic, double target_se, bool sums) {
  Distribution law;
  Task task{Goal::kDraws, nullptr, nullptr, &statistic};
  if (sums) task.sum = [&](Meter& meter) { law = exact_distribution(problem, statistic, meter); };
  task.draw = [&](const TableSampler& tables, const Sampler& sampler) -> Diagnostics& {
    const Ties ties = ties_of(tables, problem, statistic, std::nullopt);
    law = simulate_distribution(sampler, problem.run, ties, target_se);
    return law.diagnostics;
  };
  Planner planner(problem, !sums && method == exact_engine().name() ? "auto" : method);
  planner.carry_out(task);
  law.diagnostics.route = planner.route;
  return law;
}

std::optional<Distribution> exact_law(TableProblem& problem, const std::string& method,
                                      const Statistic& statistic, Route& route) {
  std::optional<Distribution> law;
  Planner planner(problem, method);
  planner.sums([&](Meter& meter) { law = exact_distribution(problem, statistic, meter); });
  route = planner.route;
  return law;
}

std::vector<Atom> about_observed(const Distribution& law, double observed) {
  const double tie = law.ties.absolute + 2 * DBL_EPSILON * std::abs(observed);
  std::vector<Atom> atoms;
  for (const auto& [value, chance] : law.atoms) {
    if (chance > 0)
      atoms.push_back({std::abs(value - observed) <= tie ? 0 : value - observed, chance});
  }
  return atoms;
}

Sample sample_tables(TableProblem& problem, const std::string& method, const SampleSink& sink) {
  Sample sample;
  const auto draw = [&](const TableSampler& /*tables*/, const Sampler& sampler) -> Diagnostics& {
    sample = collect(sampler, problem.run, sink);
    return sample.diagnostics;
  };
  const auto sum = [&](Meter& meter) {
    const SharedSampler tables = exact_sampler(problem, meter);
    draw(*tables, exact_engine().sampler_of(tables, problem, nullptr));
  };
  Planner planner(problem, method);
  planner.carry_out({Goal::kDraws, sum, draw});
  sample.diagnostics.route = planner.route;
  return sample;
}

Total total_weight(TableProblem& problem, const std::string& method, const Accuracy& accuracy) {
  Total total;
  const auto sum = [&](Meter& meter) { total = exact_total_weight(problem, meter); };
  const auto draw = [&](const TableSampler& /*tables*/, const Sampler& sampler) -> Diagnostics& {
    total = simulate_total(sampler, problem.run, accuracy);
    return total.diagnostics;
  };
  Planner planner(problem, method);
  try {
    planner.carry_out({problem.fiber.counts_tables() ? Goal::kCount : Goal::kWeight, sum, draw});
  } catch (const EmptyFiber&) {
    planner.route.take({"exact", "", "there is no table"});
    total = exact_total(kDeadEnd, "0");
  }
  total.diagnostics.route = planner.route;
  return total;
}

std::vector<double> conditional_means(const TableProblem& problem) {
  Meter meter(problem.run.budget, false, "take the means of `summary(sample_tables())`.");
  return exact_means(problem, meter);
}

std::vector<Block> table_blocks(const TableProblem& problem, const Statistic* statistic,
                                const BlockRequest& request) {
  return blocks_for(request, sampler_from(request.run.recipe, problem, statistic));
}

}  // namespace exactable
