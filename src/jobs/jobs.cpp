#include "jobs/jobs.h"

#include "engines/common/as_sampler.h"
#include "engines/exact/exact.h"
#include "engines/mcmc/trial.h"
#include "engines/tail/tail.h"
#include "jobs/choose.h"
#include "jobs/engines.h"
#include "jobs/small_p_value.h"
#include "run/runner.h"

namespace exactable {
namespace {

// An engine's sampler as the pipeline takes it. A chain's mixing is judged by a statistic, so it
// gets one even where the job has none.
Sampler pipeline_sampler(const Engine& engine, const TableSampler& tables,
                         const TableProblem& problem, const Statistic* statistic) {
  const bool keeps = problem.options.keeps_tables;
  TableOutput output{std::nullopt, keeps ? problem.fiber.shown_cells() : 0};
  if (statistic != nullptr) {
    output.statistic = *statistic;
  } else if (tables.kind() == DrawKind::kChain) {
    output.statistic = arbitrary_statistic(problem);
  }
  Sampler sampler = as_sampler(tables, problem.fiber, output);
  sampler.recipe = {engine.name(), tables.choices, keeps};
  return sampler;
}

// By a sum or by plain draws. It leaves the question with the ties that those used.
PValue plain_test(TableProblem& problem, const std::string& method, const Statistic& statistic,
                  TailQuestion& question) {
  PValue p;
  const auto sum = [&](Meter& meter) { p = exact_p_value(problem, statistic, question, meter); };
  const auto draw = [&](const Engine& engine, const TableSampler& tables) -> Diagnostics& {
    question.ties = ties_of(tables, problem, statistic, question.observed);
    p = simulate_p_value(pipeline_sampler(engine, tables, problem, &statistic), problem.run,
                         question, witness_of(tables, problem, statistic));
    return p.diagnostics;
  };
  do_task({Job::kDraws, sum, draw, &statistic}, problem, method);
  return p;
}

}  // namespace

// "auto" and "tail" start alike, and move on if the p-value is too small for plain draws.
PValue test_table(TableProblem& problem, const std::string& method, const Statistic& statistic,
                  TailQuestion question) {
  if (problem.fit.df == 0) return PValue::exact(1);
  const bool demanded = method == kTailEngine;
  if (!demanded && (method != "auto" || problem.run.draws > 0)) {
    return plain_test(problem, method, statistic, question);
  }
  problem.options.sums = problem.options.sums && !demanded;
  question.relative_target = relative_target(demanded);
  question.gives_up = true;
  PValue plain = plain_test(problem, "auto", statistic, question);
  const bool small = plain.is_bound || plain.estimate < 0.02;
  if (!small || plain.log_se <= question.relative_target || problem.run.budget.is_late()) {
    return plain;
  }

  const double log_bound = plain.diagnostics.exact ? plain.log : 0;
  const auto [estimate, bound] =
      find_small_p_value(problem, statistic, question, log_bound, demanded);
  const bool sound = estimate && estimate->diagnostics.reliable();
  const bool precise = sound && estimate->log_se <= question.relative_target;
  const bool estimated = estimate && (demanded || precise || (sound && !bound));
  if (std::optional<PValue> p = estimated ? estimate : bound) {
    p->valid = plain.valid;
    p->null_mean = plain.null_mean;
    p->null_sd = plain.null_sd;
    return *p;
  }
  if (problem.run.budget.is_late() && !demanded) return plain;
  problem.options.sums = question.gives_up = false;
  plain = plain_test(problem, "auto", statistic, question);
  if (demanded && !(plain.log_se <= question.relative_target)) {
    plain.diagnostics.doubt = "no chain reached the tail often enough within the work budget";
  }
  return plain;
}

Distribution statistic_distribution(TableProblem& problem, const std::string& method,
                                    const Statistic& statistic, double target_se) {
  Distribution law;
  const auto sum = [&](Meter& meter) { law = exact_distribution(problem, statistic, meter); };
  const auto draw = [&](const Engine& engine, const TableSampler& tables) -> Diagnostics& {
    law = simulate_distribution(pipeline_sampler(engine, tables, problem, &statistic), problem.run,
                                ties_of(tables, problem, statistic, std::nullopt), target_se);
    return law.diagnostics;
  };
  do_task({Job::kDraws, sum, draw, &statistic}, problem, method);
  return law;
}

std::vector<std::optional<Distribution>> exact_laws(const std::vector<TableProblem>& problems,
                                                    const std::vector<Statistic>& statistics,
                                                    const std::string& method) {
  std::vector<std::optional<Distribution>> laws(problems.size());
  const bool attempt = method == "auto";
  if (problems.empty() || (!attempt && method != exact_engine().name())) return laws;
  const BlockWorker worker = [&](std::uint64_t i) -> BlockMerge {
    Meter meter = exact_meter(problems[i], attempt);
    try {
      laws[i] = exact_distribution(problems[i], statistics[i], meter);
    } catch (const Refusal&) {
      if (!attempt) throw;
    }
    return [] { return false; };
  };
  run_blocks(problems.size(), problems.front().run.threads, [&] { return BlockWorker(worker); });
  return laws;
}

Sample sample_tables(TableProblem& problem, const std::string& method, const SampleSink& sink) {
  Sample sample;
  const auto draw = [&](const Engine& engine, const TableSampler& tables) -> Diagnostics& {
    sample = collect(pipeline_sampler(engine, tables, problem, nullptr), problem.run, sink);
    return sample.diagnostics;
  };
  const auto sum = [&](Meter& meter) { draw(exact_engine(), *exact_sampler(problem, meter)); };
  do_task({Job::kDraws, sum, draw}, problem, method);
  return sample;
}

Total total_weight(TableProblem& problem, const std::string& method, const Accuracy& accuracy) {
  Total total;
  const auto sum = [&](Meter& meter) { total = exact_total_weight(problem, meter); };
  const auto draw = [&](const Engine& engine, const TableSampler& tables) -> Diagnostics& {
    total =
        simulate_total(pipeline_sampler(engine, tables, problem, nullptr), problem.run, accuracy);
    return total.diagnostics;
  };
  try {
    do_task({problem.fiber.counts_tables() ? Job::kCount : Job::kWeight, sum, draw}, problem,
            method);
  } catch (const EmptyFiber&) {
    return exact_total(kDeadEnd, "0");
  }
  return total;
}

std::vector<double> conditional_means(const TableProblem& problem) {
  Meter meter(problem.run.budget, false, "take the means of `summary(sample_tables())`.");
  return exact_means(problem, meter);
}

std::vector<Block> table_blocks(const TableProblem& problem, const Statistic* statistic,
                                const BlockRequest& request) {
  const Recipe& recipe = request.run.recipe;
  if (recipe.engine == kTailEngine) {
    const TailPlan plan = TailPlan::from_choices(recipe.choices, problem.fiber.cells());
    return blocks_for(request, tail_sampler(Terrain(problem, *statistic), plan));
  }
  const SharedSampler tables = sampler_from(recipe, problem);
  return blocks_for(request,
                    pipeline_sampler(engine_named(recipe.engine), *tables, problem, statistic));
}

}  // namespace exactable
