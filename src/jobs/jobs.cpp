#include "tables/jobs.h"

#include <optional>
#include <utility>

#include "tables/as_sampler.h"
#include "tables/audit.h"
#include "tables/choose.h"
#include "tables/exact/exact.h"
#include "tables/trial.h"

namespace exactable {
namespace {

// The exact answer, if it was demanded, or if "auto" finds it within the budget.
template <class Sum>
auto try_exact(const TableProblem& problem, const std::string& method, Sum sum)
    -> std::optional<Answer<std::invoke_result_t<Sum, Meter&>>> {
  // A user who names a proposal wants to see it run.
  const bool attempt = method == "auto" && problem.options.proposal == "auto";
  if (method != "exact" && !attempt) return std::nullopt;
  constexpr bool kDraws =
      std::is_same_v<std::invoke_result_t<Sum, Meter&>, std::unique_ptr<TableSampler>>;
  if (problem.options.serves && !kDraws) return std::nullopt;
  Meter meter(problem.run.budget, attempt, "use `method = \"auto\"`, which then samples.");
  try {
    return {{"exact", sum(meter)}};
  } catch (const EmptyFiber&) {
    throw;
  } catch (const Refusal&) {
    if (method == "exact") throw;
    return std::nullopt;
  }
}

template <class Job>
auto run_and_audit(const TableProblem& problem, const std::string& engine,
                   const TableSampler& sampler, const Statistic* reported, Job job) {
  auto result = job(sampler);
  Diagnostics& found = result.diagnostics;
  if (problem.fit.df == 0 && found.effective_size > 0) {
    found.doubt.clear();  // one table, so nothing to miss
  } else if (found.reliable()) {
    found.doubt = sampler.doubt_about_reach(reported, found.stood_still);
  }
  audit(
      sampler, problem, [&] { return local_chain(problem); }, found);
  return Answer<decltype(result)>{engine, std::move(result)};
}

// "auto" takes independent draws, and a chain if those fail or would take too long.
template <class Job>
auto simulate(const TableProblem& problem, const std::string& method, const Statistic* reported,
              Job job) {
  std::string engine = method == "auto" ? independent_engine(problem.fiber) : method;
  if (method == "auto" && engine == "sis" && !problem.options.weighted) engine = "mcmc";
  const std::shared_ptr<const TableSampler> first = samplers_of(engine, problem).front();
  const auto by_first = [&] { return run_and_audit(problem, engine, *first, reported, job); };
  const auto by_chain = [&] {
    return run_and_audit(problem, "mcmc", *chain_sampler(problem, first), reported, job);
  };
  if (method != "auto" || engine != "sis") return by_first();
  if (problem.fiber.observed && problem.options.proposal == "auto" &&
      chain_is_better(*first, problem))
    return by_chain();
  auto answer = by_first();
  const Diagnostics& found = answer.result.diagnostics;
  const bool no_start = found.effective_size == 0 && !problem.fiber.observed;
  return found.reliable() || no_start ? answer : by_chain();
}

}  // namespace

Answer<PValue> test_table(const TableProblem& problem, const std::string& method,
                          const Statistic& statistic, const TailQuestion& question) {
  if (problem.fit.df == 0) return {"exact", {1, 0, 1, exact_diagnostics()}};
  const auto sum = [&](Meter& meter) { return exact_p_value(problem, statistic, question, meter); };
  if (auto answer = try_exact(problem, method, sum)) return *answer;
  return simulate(problem, method, &statistic, [&](const TableSampler& tables) {
    TailQuestion asked = question;
    asked.ties = ties_of(tables, problem, statistic, question.observed);
    return simulate_p_value(as_sampler(tables, problem.fiber, {&statistic}), problem.run, asked,
                            witness_of(tables, problem, statistic));
  });
}

Answer<Distribution> statistic_distribution(const TableProblem& problem, const std::string& method,
                                            const Statistic& statistic, double target_se) {
  const auto sum = [&](Meter& meter) { return exact_distribution(problem, statistic, meter); };
  if (auto answer = try_exact(problem, method, sum)) return *answer;
  return simulate(problem, method, &statistic, [&](const TableSampler& tables) {
    return simulate_distribution(as_sampler(tables, problem.fiber, {&statistic}), problem.run,
                                 ties_of(tables, problem, statistic, std::nullopt), target_se);
  });
}

Answer<Sample> sample_tables(const TableProblem& problem, const std::string& method,
                             const SampleBuffer& buffer) {
  const auto job = [&](const TableSampler& tables) {
    std::optional<Statistic> monitor;
    if (tables.kind() == DrawKind::kChain)
      monitor = arbitrary_statistic(problem);  // to judge its mixing
    const TableOutput output{monitor ? &*monitor : nullptr, buffer.width};
    return collect(as_sampler(tables, problem.fiber, output), problem.run, buffer);
  };
  if (method != "auto" || independent_engine(problem.fiber) != "direct") {
    const auto prepare = [&](Meter& meter) { return exact_sampler(problem, meter); };
    if (auto tables = try_exact(problem, method, prepare)) return {"exact", job(*tables->result)};
  }
  return simulate(problem, method, nullptr, job);
}

Answer<Total> total_weight(const TableProblem& problem, const std::string& method,
                           const Accuracy& accuracy) {
  try {
    const auto sum = [&](Meter& meter) { return exact_total_weight(problem, meter); };
    if (auto answer = try_exact(problem, method, sum)) return *answer;
    const auto job = [&](const TableSampler& tables) {
      return simulate_total(as_sampler(tables, problem.fiber, {}), problem.run, accuracy);
    };
    // "auto" goes on to the next best proposals while the result is not reliable.
    const std::string engine = method == "auto" ? "sis" : method;
    const Samplers samplers = samplers_of(engine, problem);
    const std::size_t tries = std::min<std::size_t>(samplers.size(), method == "auto" ? 4 : 1);
    for (std::size_t i = 0;; ++i) {
      Answer<Total> answer = run_and_audit(problem, engine, *samplers[i], nullptr, job);
      if (answer.result.diagnostics.reliable() || i + 1 == tries) return answer;
    }
  } catch (const EmptyFiber&) {
    return {"exact", exact_total(kDeadEnd, "0")};
  }
}

std::vector<double> conditional_means(const TableProblem& problem) {
  Meter meter(problem.run.budget, false, "take the means of `summary(sample_tables())`.");
  return exact_means(problem, meter);
}

}  // namespace exactable
