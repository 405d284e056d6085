#include "convert.h"
#include "jobs/permanents.h"
#include "workers.h"

using namespace exactable;
using Rcpp::List;

namespace {

PermanentProblem matrix_problem_from(const List& job) {
  const List entries = job["entries"];
  const List settings = job["settings"];
  const Rcpp::IntegerVector dim = entries["dim"];
  const Rcpp::IntegerVector rows = entries["row"];
  const Rcpp::IntegerVector columns = entries["column"];
  const Rcpp::NumericVector values = entries["value"];
  SparseMatrix matrix{{}, static_cast<std::size_t>(dim[1])};
  matrix.rows.resize(static_cast<std::size_t>(dim[0]));
  for (R_xlen_t k = 0; k < values.size(); ++k) {
    matrix.rows[rows[k] - 1].push_back({static_cast<std::uint32_t>(columns[k] - 1), values[k]});
  }
  const bool naive = Rcpp::as<std::string>(settings["bound"]) == "naive";
  return {std::move(matrix), settings["method"], run_settings_from(settings),
          naive ? RowBound::kNaive : RowBound::kHuber, optional_in<double>(settings, "depth")};
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::List core_permanent(const Rcpp::List& job, double epsilon, double delta) {
  const CheckpointScope interrupts = watch_for_interrupts();
  const Permanent found = permanent(matrix_problem_from(job), {epsilon, delta});
  List result = total_to_r(found.total);
  result["sign"] = found.sign;
  result["effort_needed"] = found.effort_needed;
  return result;
}

// Fills `columns`, a draw in each of its own, and `log_weights`. The caller has just allocated
// them.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_sample_permutations(const Rcpp::List& job, Rcpp::IntegerVector columns,
                                    Rcpp::NumericVector log_weights) {
  const CheckpointScope interrupts = watch_for_interrupts();
  return diagnostics_to_r(sample_permutations(matrix_problem_from(job),
                                              static_cast<std::size_t>(log_weights.size()),
                                              columns.begin(), log_weights.begin()));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_permanent_blocks(const Rcpp::List& job, const Rcpp::List& request) {
  const CheckpointScope interrupts = watch_for_interrupts();
  return packed(permanent_blocks(matrix_problem_from(job), request_from(request)));
}
