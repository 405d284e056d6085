#include <memory>

#include "convert.h"
#include "fiber/face.h"
#include "tables/jobs.h"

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
  if (Rf_isNull(settings["thin"]) == FALSE) options.thin = Rcpp::as<double>(settings["thin"]);
  if (Rf_isNull(settings["burn_in"]) == FALSE)
    options.burn_in = Rcpp::as<double>(settings["burn_in"]);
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

// `evaluate` takes a list of tables, shaped like `prototype`, and returns their values.
Statistic callback_statistic(const Rcpp::Function& evaluate, const Rcpp::IntegerVector& prototype) {
  const auto evaluate_live = [=](const TableBatch& batch, Batched<double>& values) {
    const Indices live =
        which(batch.size, [&](auto lane) { return batch.log_weights[lane] != kDeadEnd; });
    List tables(live.size());
    for (std::size_t i = 0; i < live.size(); ++i) {
      Rcpp::IntegerVector table = Rcpp::clone(prototype);
      batch.copy_table(live[i], table.begin());
      tables[static_cast<R_xlen_t>(i)] = table;
    }
    const auto results = Rcpp::as<std::vector<double>>(evaluate(tables));
    for (std::size_t i = 0; i < live.size(); ++i) values[live[i]] = results.at(i);
  };
  return {evaluate_live, Ties{}, kWorkPerCallback, false, nullptr};
}

Statistic statistic_from(const List& statistic, const TableProblem& problem) {
  const auto name = Rcpp::as<std::string>(statistic["name"]);
  if (name == "function") return callback_statistic(statistic["evaluate"], statistic["prototype"]);
  const std::vector<double>& means = problem.fit.means;
  const auto parameters = Rf_isNull(statistic["parameters"]) == TRUE
                              ? means
                              : Rcpp::as<std::vector<double>>(statistic["parameters"]);
  for (const std::size_t cell : problem.fit.support) {
    if (parameters[cell] > 0 || name == "linear") continue;
    throw Refusal("`expected` must be positive wherever a count is possible, but element " +
                  std::to_string(cell + 1) + " is not.");
  }
  return Statistic::of(
      std::make_shared<CellSum>(CellSum::kind_named(name), parameters, means, problem.run.lanes));
}

Alternative alternative_named(const std::string& name) {
  if (name == "two.sided") return Alternative::kTwoSided;
  return name == "less" ? Alternative::kLess : Alternative::kGreater;
}

std::string method_in(const List& settings) { return Rcpp::as<std::string>(settings["method"]); }

}  // namespace

// [[Rcpp::export(rng = false)]]
int core_unbounded_cell(const Rcpp::List& fiber) {
  const CheckpointScope interrupts = watch_for_interrupts();
  const std::optional<std::size_t> cell = unbounded_cell(fiber_from(fiber));
  return cell ? static_cast<int>(*cell) + 1 : NA_INTEGER;
}

// [[Rcpp::export(rng = false)]]
std::vector<double> core_fit(const Rcpp::List& fiber) {
  const CheckpointScope interrupts = watch_for_interrupts();
  const Fit fit = fit_model(fiber_from(fiber));
  if (!fit.feasible) throw EmptyFiber();
  return fit.means;
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_test(const Rcpp::List& fiber, const Rcpp::List& statistic,
                     const Rcpp::List& settings, const std::string& alternative) {
  const CheckpointScope interrupts = watch_for_interrupts();
  const TableProblem problem = problem_from(fiber, settings);
  const Statistic measure = statistic_from(statistic, problem);
  const TailQuestion question{measure.at(*problem.fiber.observed), measure.ties,
                              alternative_named(alternative), settings["target_se"]};
  const auto [engine, p] = test_table(problem, method_in(settings), measure, question);
  return List::create(
      Named("observed") = question.observed, Named("df") = static_cast<double>(problem.fit.df),
      Named("means") = problem.fit.means, Named("p") = p.estimate, Named("se") = p.se,
      Named("valid") = p.valid, Named("diagnostics") = diagnostics_to_r(engine, p.diagnostics));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_distribution(const Rcpp::List& fiber, const Rcpp::List& statistic,
                             const Rcpp::List& settings) {
  const CheckpointScope interrupts = watch_for_interrupts();
  const TableProblem problem = problem_from(fiber, settings);
  const Statistic measure = statistic_from(statistic, problem);
  const auto [engine, law] =
      statistic_distribution(problem, method_in(settings), measure, settings["target_se"]);
  std::vector<double> values;
  std::vector<double> probabilities;
  for (const Atom& atom : law.atoms) {
    values.push_back(atom.value);
    probabilities.push_back(atom.weight);
  }
  const std::optional<Table>& observed = problem.fiber.observed;
  return List::create(
      Named("values") = values, Named("probabilities") = probabilities,
      Named("pooled") = law.pooled,
      Named("ties") = Rcpp::NumericVector::create(Named("relative") = measure.ties.relative,
                                                  Named("absolute") = measure.ties.absolute),
      Named("observed") = observed ? measure.at(*observed) : NA_REAL,
      Named("df") = static_cast<double>(problem.fit.df),
      Named("diagnostics") = diagnostics_to_r(engine, law.diagnostics));
}

// Fills `tables` and `log_weights`, which the caller has just allocated.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_sample_tables(const Rcpp::List& fiber, const Rcpp::List& settings,
                              Rcpp::IntegerVector tables, Rcpp::NumericVector log_weights) {
  const CheckpointScope interrupts = watch_for_interrupts();
  const TableProblem problem = problem_from(fiber, settings);
  const SampleBuffer buffer{static_cast<std::size_t>(log_weights.size()), problem.fiber.cells(),
                            tables.begin(), log_weights.begin()};
  const auto [engine, sample] = sample_tables(problem, method_in(settings), buffer);
  return diagnostics_to_r(engine, sample.diagnostics);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_total(const Rcpp::List& fiber, const Rcpp::List& settings, double epsilon,
                      double delta) {
  const CheckpointScope interrupts = watch_for_interrupts();
  const auto [engine, total] =
      total_weight(problem_from(fiber, settings), method_in(settings), {epsilon, delta});
  return total_to_r(engine, total);
}

// [[Rcpp::export(rng = false)]]
std::vector<double> core_conditional_means(const Rcpp::List& fiber, const Rcpp::List& settings) {
  const CheckpointScope interrupts = watch_for_interrupts();
  return conditional_means(problem_from(fiber, settings));
}
