#include <memory>

#include "convert.h"
#include "engines/tail/tail.h"
#include "fit/face.h"
#include "jobs/engines.h"
#include "jobs/jobs.h"
#include "statistic/cell_sum_ties.h"
#include "statistic/cooccurrence.h"
#include "statistic/nested.h"
#include "statistic/quadratic.h"
#include "workers.h"

using namespace exactable;
using Rcpp::List;
using Rcpp::Named;

namespace {

// Slow enough that a default run stops after some hundred thousand calls.
constexpr double kWorkPerCallback = 3e4;

TableOptions options_from(const List& settings) {
  TableOptions options;
  options.weighted = Rcpp::as<bool>(settings["weighted"]);
  options.ips_tolerance = Rcpp::as<double>(settings["ips_tolerance"]);
  options.longest_step = Rcpp::as<double>(settings["longest_step"]);
  options.thin = optional_in<double>(settings, "thin");
  options.burn_in = optional_in<double>(settings, "burn_in");
  options.proposal = Rcpp::as<std::string>(settings["proposal"]);
  if (const auto by = optional_in<std::string>(settings, "by")) options.by_rows = *by == "rows";
  options.increasing = Rcpp::as<std::string>(settings["order"]) == "increasing";
  options.dead_ends = optional_in<bool>(settings, "dead_ends");
  options.audit = optional_in<bool>(settings, "audit");
  options.sums = !settings.containsElementNamed("no_sums");
  if (Rf_isNull(settings["moves"]) == TRUE) return options;
  const Rcpp::IntegerMatrix moves = settings["moves"];
  for (int column = 0; column < moves.ncol(); ++column) {
    Move& move = options.moves.emplace_back();
    for (int cell = 0; cell < moves.nrow(); ++cell) {
      if (moves(cell, column) != 0)
        move.push_back({static_cast<std::size_t>(cell), moves(cell, column)});
    }
  }
  return options;
}

TableProblem problem_from(const List& fiber, const List& settings) {
  return {fiber_from(fiber), run_settings_from(settings), options_from(settings)};
}

std::vector<double> shown(std::vector<double> by_cell, const TableProblem& problem) {
  by_cell.resize(problem.fiber.shown_cells());
  return by_cell;
}

// `evaluate` takes a list of tables, shaped like `prototype`, and returns their values.
Statistic callback_statistic(const Rcpp::Function& evaluate, const Rcpp::IntegerVector& prototype) {
  const auto evaluate_live = [=](const TableBatch& batch, Batched<double>& values) {
    const Indices live =
        which(batch.size, [&](auto lane) { return batch.log_weights[lane] != kDeadEnd; });
    List tables(live.size());
    for (std::size_t i = 0; i < live.size(); ++i) {
      Rcpp::IntegerVector table = Rcpp::clone(prototype);
      batch.copy_table(live[i], table.begin(), table.size());
      tables[static_cast<R_xlen_t>(i)] = table;
    }
    const auto results = Rcpp::as<std::vector<double>>(evaluate(tables));
    for (std::size_t i = 0; i < live.size(); ++i) values[live[i]] = results.at(i);
  };
  return {evaluate_live, std::nullopt, kWorkPerCallback, false, nullptr};
}

Statistic statistic_from(const List& statistic, const TableProblem& problem) {
  const auto name = Rcpp::as<std::string>(statistic["name"]);
  if (name == "function") return callback_statistic(statistic["evaluate"], statistic["prototype"]);
  if (name == "score") {
    return quadratic_statistic(statistic["parameters"], statistic["at_observed"],
                               problem.fiber.observed.value());
  }
  if (const auto rows = optional_in<std::size_t>(statistic, "rows")) {
    return cooccurrence_statistic(name, problem.fiber, *rows, problem.run.lanes);
  }
  const std::vector<double> means = shown(problem.fit.means, problem);
  const auto parameters = optional_in<std::vector<double>>(statistic, "parameters").value_or(means);
  for (std::size_t cell = 0; cell < means.size(); ++cell) {
    if (means[cell] == 0 || parameters[cell] > 0 || name == "linear") continue;
    throw Refusal("`expected` must be positive wherever a count is possible, but element " +
                  std::to_string(cell + 1) + " is not.");
  }
  return cell_sum_statistic(CellSum::kind_named(name), parameters, problem.fiber, problem.fit,
                            problem.run.lanes);
}

// With the degrees of freedom of its chi-square approximation.
NestedStatistic measure_from(const List& statistic, const TableProblem& problem) {
  const Statistic own = statistic_from(statistic, problem);
  if (Rf_isNull(statistic["against"]) == TRUE) return {own, problem.fit.df};
  problem.fit.demand_a_table();
  return distance_between_fits(own, problem.fiber, problem.fit, fiber_from(statistic["against"]));
}

List distribution_to_r(const Distribution& law, const TableProblem& problem,
                       const Statistic& measure, std::size_t df) {
  std::vector<double> values;
  std::vector<double> probabilities;
  for (const Atom& atom : law.atoms) {
    values.push_back(atom.value + measure.offset());
    probabilities.push_back(atom.weight);
  }
  const std::optional<Table>& observed = problem.fiber.observed;
  return List::create(
      Named("values") = values, Named("probabilities") = probabilities,
      Named("pooled") = law.pooled,
      Named("ties") = Rcpp::NumericVector::create(Named("relative") = law.ties.relative,
                                                  Named("absolute") = law.ties.absolute),
      Named("observed") =
          observed ? measure.at(problem.fiber, *observed) + measure.offset() : NA_REAL,
      Named("df") = static_cast<double>(df),
      Named("diagnostics") = diagnostics_to_r(law.diagnostics));
}

std::string method_in(const List& settings) { return Rcpp::as<std::string>(settings["method"]); }

}  // namespace

// The engines that do a job: "test", "draws", "count" or "weight".
// [[Rcpp::export(rng = false)]]
std::vector<std::string> core_engine_names(const std::string& job) {
  std::vector<std::string> names;
  for (const Engine* engine : engines_for(job == "count"    ? Job::kCount
                                          : job == "weight" ? Job::kWeight
                                                            : Job::kDraws)) {
    names.push_back(engine->name());
  }
  if (job == "test") names.emplace_back(kTailEngine);
  return names;
}

// [[Rcpp::export(rng = false)]]
int core_unbounded_cell(const Rcpp::List& fiber) {
  const CheckpointScope interrupts = watch_for_interrupts();
  const std::optional<std::size_t> cell = unbounded_cell(fiber_from(fiber));
  return cell ? static_cast<int>(*cell) + 1 : NA_INTEGER;
}

// [[Rcpp::export(rng = false)]]
std::vector<double> core_fit(const Rcpp::List& fiber) {
  const CheckpointScope interrupts = watch_for_interrupts();
  const TableProblem problem(fiber_from(fiber), {}, {});
  problem.fit.demand_a_table();
  return shown(problem.fit.means, problem);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_test(const Rcpp::List& fiber, const Rcpp::List& statistic,
                     const Rcpp::List& settings, const std::string& alternative) {
  const CheckpointScope interrupts = watch_for_interrupts();
  TableProblem problem = problem_from(fiber, settings);
  const auto [measure, df] = measure_from(statistic, problem);
  TailQuestion question{measure.at(problem.fiber, *problem.fiber.observed),
                        measure.ties.value_or(Ties{}), alternative_named(alternative),
                        settings["target_se"]};
  question.wants_moments = problem.fiber.binary;
  const PValue p = test_table(problem, method_in(settings), measure, question);
  return List::create(
      Named("observed") = question.observed + measure.offset(),
      Named("df") = static_cast<double>(df), Named("means") = shown(problem.fit.means, problem),
      Named("p") = p.estimate, Named("se") = p.se, Named("log") = p.log,
      Named("log_se") = or_missing(p.log_se), Named("is_bound") = p.is_bound,
      Named("moments") = std::vector<double>{p.null_mean + measure.offset(), p.null_sd},
      Named("valid") = p.valid, Named("diagnostics") = diagnostics_to_r(p.diagnostics));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_distribution(const Rcpp::List& fiber, const Rcpp::List& statistic,
                             const Rcpp::List& settings) {
  const CheckpointScope interrupts = watch_for_interrupts();
  TableProblem problem = problem_from(fiber, settings);
  const auto [measure, df] = measure_from(statistic, problem);
  return distribution_to_r(
      statistic_distribution(problem, method_in(settings), measure, settings["target_se"]), problem,
      measure, df);
}

// Each of `inputs` has a `fiber` and a built-in `statistic`. A law that is out of reach is NULL.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_exact_laws(const Rcpp::List& inputs, const Rcpp::List& settings) {
  const CheckpointScope interrupts = watch_for_interrupts();
  std::vector<TableProblem> problems;
  std::vector<Statistic> statistics;
  for (const SEXP input : inputs) {
    problems.push_back(problem_from(List(input)["fiber"], settings));
    statistics.push_back(statistic_from(List(input)["statistic"], problems.back()));
  }
  const auto laws = exact_laws(problems, statistics, method_in(settings));
  List found(laws.size());
  for (std::size_t i = 0; i < laws.size(); ++i) {
    if (const std::optional<Distribution>& law = laws[i]) {
      found[static_cast<R_xlen_t>(i)] =
          distribution_to_r(*law, problems[i], statistics[i], problems[i].fit.df);
    }
  }
  return found;
}

// The sufficient statistics that `larger` adds, as scores of the cells, one after another.
// [[Rcpp::export(rng = false)]]
std::vector<double> core_added_statistics(const Rcpp::List& fiber, const Rcpp::List& larger) {
  const CheckpointScope interrupts = watch_for_interrupts();
  const TableProblem problem(fiber_from(fiber), {}, {});
  problem.fit.demand_a_table();
  return added_statistics(problem.fiber, problem.fit, fiber_from(larger));
}

// Fills `tables` and `log_weights`, which the caller has just allocated.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_sample_tables(const Rcpp::List& fiber, const Rcpp::List& settings,
                              Rcpp::IntegerVector tables, Rcpp::NumericVector log_weights) {
  const CheckpointScope interrupts = watch_for_interrupts();
  TableProblem problem = problem_from(fiber, settings);
  problem.options.keeps_tables = true;
  const auto keep = [cells = problem.fiber.shown_cells(), to = tables.begin(),
                     weights = log_weights.begin()](const Block& block, std::size_t i,
                                                    std::size_t place) {
    std::copy_n(&block.items[i * cells], cells, to + place * cells);
    weights[place] = block.log_weights[i];
  };
  const SampleSink sink{static_cast<std::size_t>(log_weights.size()), keep};
  return diagnostics_to_r(sample_tables(problem, method_in(settings), sink).diagnostics);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_total(const Rcpp::List& fiber, const Rcpp::List& settings, double epsilon,
                      double delta, double settling_draws) {
  const CheckpointScope interrupts = watch_for_interrupts();
  TableProblem problem = problem_from(fiber, settings);
  return total_to_r(total_weight(problem, method_in(settings),
                                 {epsilon, delta, static_cast<std::size_t>(settling_draws)}));
}

// [[Rcpp::export(rng = false)]]
std::vector<double> core_conditional_means(const Rcpp::List& fiber, const Rcpp::List& settings) {
  const CheckpointScope interrupts = watch_for_interrupts();
  TableProblem problem = problem_from(fiber, settings);
  return shown(conditional_means(problem), problem);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_table_blocks(const Rcpp::List& inputs, const Rcpp::List& settings,
                             const Rcpp::List& request) {
  const CheckpointScope interrupts = watch_for_interrupts();
  const BlockRequest asked = request_from(request);
  TableProblem problem = problem_from(inputs["fiber"], settings);
  problem.options.keeps_tables = asked.run.recipe.keeps_draws;
  if (!inputs.containsElementNamed("statistic"))
    return packed(table_blocks(problem, nullptr, asked));
  const Statistic statistic = measure_from(inputs["statistic"], problem).statistic;
  return packed(table_blocks(problem, &statistic, asked));
}
