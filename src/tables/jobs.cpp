#include "tables/jobs.h"

#include <map>

#include "tables/as_sampler.h"
#include "tables/direct/direct.h"
#include "tables/sis/sis.h"

namespace exactable {
namespace {

using MakeSampler = std::unique_ptr<TableSampler> (*)(const TableProblem&);

MakeSampler engine_named(const std::string& name) {
  static const std::map<std::string, MakeSampler> engines{
      {"direct", direct_sampler},
      {"sis", cellwise_sampler},
  };
  return engines.at(name);
}

template <class Job>
auto with_sampler(const TableProblem& problem, const std::string& method, Job job) {
  if (!problem.fit.feasible) throw EmptyFiber();
  const std::string name = method != "auto"                   ? method
                           : problem.fiber.perfect_sequence() ? "direct"
                                                              : "sis";
  const std::unique_ptr<TableSampler> tables = engine_named(name)(problem);
  return Answer<decltype(job(*tables))>{name, job(*tables)};
}

}  // namespace

Answer<PValue> test_table(const TableProblem& problem, const std::string& method,
                          const Statistic& statistic, const TailQuestion& question) {
  if (problem.fit.df == 0) return {"exact", {1, 0, 1, exact_diagnostics()}};
  return with_sampler(problem, method, [&](const TableSampler& tables) {
    return simulate_p_value(as_sampler(tables, problem.fiber.cells(), {&statistic}), problem.run,
                            question, tables.log_weight_of(*problem.fiber.observed));
  });
}

Answer<Distribution> statistic_distribution(const TableProblem& problem, const std::string& method,
                                            const Statistic& statistic, double target_se) {
  return with_sampler(problem, method, [&](const TableSampler& tables) {
    return simulate_distribution(as_sampler(tables, problem.fiber.cells(), {&statistic}),
                                 problem.run, statistic.ties, target_se);
  });
}

Answer<Diagnostics> sample_tables(const TableProblem& problem, const std::string& method,
                                  const SampleBuffer& buffer) {
  return with_sampler(problem, method, [&](const TableSampler& tables) {
    return collect(as_sampler(tables, problem.fiber.cells(), {nullptr, true}), problem.run, buffer);
  });
}

}  // namespace exactable
