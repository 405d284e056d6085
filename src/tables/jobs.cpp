#include "tables/jobs.h"

#include <map>
#include <optional>

#include "tables/as_sampler.h"
#include "tables/direct/direct.h"
#include "tables/exact/exact.h"
#include "tables/ips/ips.h"
#include "tables/mcmc/mcmc.h"
#include "tables/sis/sis.h"

namespace exactable {
namespace {

std::unique_ptr<TableSampler> independent_sampler(const TableProblem& problem) {
  return draws_directly(problem.fiber) ? direct_sampler(problem) : cellwise_sampler(problem);
}

std::unique_ptr<TableSampler> sampler_named(const std::string& name, const TableProblem& problem) {
  static const std::map<std::string, MakeSampler> engines{
      {"direct", direct_sampler},
      {"sis", cellwise_sampler},
      {"ips", ips_sampler},
      {"mcmc", [](const TableProblem& p) { return metropolis_sampler(p, independent_sampler); }},
  };
  if (!problem.fit.feasible) throw EmptyFiber();
  return engines.at(name)(problem);
}

// The exact answer, if it was demanded, or if "auto" finds it within the budget.
template <class Sum>
auto try_exact(const TableProblem& problem, const std::string& method, Sum sum)
    -> std::optional<Answer<std::invoke_result_t<Sum, Meter&>>> {
  if (method != "exact" && method != "auto") return std::nullopt;
  Meter meter(problem.run.budget, method == "auto", "use `method = \"auto\"`, which then samples.");
  try {
    return {{"exact", sum(meter)}};
  } catch (const EmptyFiber&) {
    throw;
  } catch (const Refusal&) {
    if (method == "exact") throw;
    return std::nullopt;
  }
}

// Runs a job on the named sampler. "auto" takes independent draws, and a chain if those fail.
template <class Job>
auto simulate(const TableProblem& problem, const std::string& method, Job job) {
  const auto run = [&](const std::string& name) {
    const std::unique_ptr<TableSampler> tables = sampler_named(name, problem);
    return Answer<decltype(job(*tables))>{name, job(*tables)};
  };
  if (method != "auto") return run(method);
  auto answer = run(draws_directly(problem.fiber) ? "direct" : "sis");
  const Diagnostics& first = answer.result.diagnostics;
  if (first.reliable() || (first.effective_size == 0 && !problem.fiber.observed)) return answer;
  return run("mcmc");
}

}  // namespace

Answer<PValue> test_table(const TableProblem& problem, const std::string& method,
                          const Statistic& statistic, const TailQuestion& question) {
  if (problem.fit.df == 0) return {"exact", {1, 0, 1, exact_diagnostics()}};
  const auto sum = [&](Meter& meter) { return exact_p_value(problem, statistic, question, meter); };
  if (auto answer = try_exact(problem, method, sum)) return *answer;
  return simulate(problem, method, [&](const TableSampler& tables) {
    return simulate_p_value(as_sampler(tables, problem.fiber.cells(), {&statistic}), problem.run,
                            question, witness_of(tables, problem, statistic));
  });
}

Answer<Distribution> statistic_distribution(const TableProblem& problem, const std::string& method,
                                            const Statistic& statistic, double target_se) {
  const auto sum = [&](Meter& meter) { return exact_distribution(problem, statistic, meter); };
  if (auto answer = try_exact(problem, method, sum)) return *answer;
  return simulate(problem, method, [&](const TableSampler& tables) {
    return simulate_distribution(as_sampler(tables, problem.fiber.cells(), {&statistic}),
                                 problem.run, statistic.ties, target_se);
  });
}

Answer<Sample> sample_tables(const TableProblem& problem, const std::string& method,
                             const SampleBuffer& buffer) {
  const auto job = [&](const TableSampler& tables) {
    // A chain's mixing is judged by a statistic.
    const std::vector<double>& means = problem.fit.means;
    std::optional<Statistic> monitor;
    if (tables.kind() == DrawKind::kChain) {
      monitor = Statistic::of(
          std::make_shared<CellSum>(CellSum::Kind::kPearson, means, means, problem.run.lanes));
    }
    const TableOutput output{monitor ? &*monitor : nullptr, true};
    return collect(as_sampler(tables, problem.fiber.cells(), output), problem.run, buffer);
  };
  if (method != "auto" || !draws_directly(problem.fiber)) {
    const auto prepare = [&](Meter& meter) { return exact_sampler(problem, meter); };
    if (auto tables = try_exact(problem, method, prepare)) return {"exact", job(*tables->result)};
  }
  return simulate(problem, method, job);
}

Answer<Total> total_weight(const TableProblem& problem, const std::string& method,
                           const Accuracy& accuracy) {
  try {
    const auto sum = [&](Meter& meter) { return exact_total_weight(problem, meter); };
    if (auto answer = try_exact(problem, method, sum)) return *answer;
    return simulate(problem, method == "auto" ? "sis" : method, [&](const TableSampler& tables) {
      return simulate_total(as_sampler(tables, problem.fiber.cells(), {}), problem.run, accuracy);
    });
  } catch (const EmptyFiber&) {
    return {"exact", exact_total(kDeadEnd, "0")};
  }
}

std::vector<double> conditional_means(const TableProblem& problem) {
  Meter meter(problem.run.budget, false, "take the means of `summary(sample_tables())`.");
  return exact_means(problem, meter);
}

}  // namespace exactable
