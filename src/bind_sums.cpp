#include "convert.h"
#include "jobs/sums.h"
#include "workers.h"

using namespace exactable;
using Rcpp::List;
using Rcpp::Named;

namespace {

SumProblem sum_problem_from(const List& laws, double total, LaneLevel lanes) {
  const auto numbers = [&laws](const char* name) {
    return Rcpp::as<std::vector<double>>(laws[name]);
  };
  const auto family = Rcpp::as<std::vector<std::string>>(laws["family"]);
  const auto [a, b, coefficient] = std::tuple(numbers("a"), numbers("b"), numbers("coefficient"));
  const auto [discrete, heavy] = std::tuple(numbers("discrete"), numbers("heavy"));
  const auto [lower, upper] = std::tuple(numbers("lower"), numbers("upper"));
  const auto [center, spread] = std::tuple(numbers("center"), numbers("spread"));
  const std::vector<double> extent = numbers("extent");
  const List piles = laws["piles"];
  const auto ends = Rcpp::as<std::vector<double>>(piles["ends"]);
  const auto widths = Rcpp::as<std::vector<double>>(piles["widths"]);
  const auto masses = Rcpp::as<std::vector<double>>(piles["masses"]);
  const Rcpp::Function own_density = laws["own_density"];
  SumProblem problem{{}, Rcpp::as<std::vector<std::uint32_t>>(laws["of_variable"]), total};
  for (std::uint32_t& prior : problem.prior_of) --prior;
  for (std::size_t i = 0; i < family.size(); ++i) {
    const bool own = family[i] == "own";
    problem.thread_safe = problem.thread_safe && !own;
    const LogDensity in_r = summed([own_density, law = static_cast<double>(i + 1)](double x) {
      return Rcpp::as<double>(own_density(law, x));
    });
    LogDensity of_x = own ? in_r : family_log_density(family[i], a[i], b[i], lanes);
    for (const std::size_t at : {i, i + family.size()}) {
      of_x = with_pile(of_x, {ends[at], widths[at], masses[at]});
    }
    problem.priors.push_back({transformed(of_x, coefficient[i], laws["logged"]), discrete[i] != 0,
                              heavy[i] != 0, lower[i], upper[i], center[i], spread[i], extent[i],
                              lanes});
  }
  return problem;
}

// Fills `values`, a row for each draw, and `log_weights`. The caller has just allocated them.
SampleSink sink_for(Rcpp::NumericVector& values, Rcpp::NumericVector& log_weights) {
  const auto count = static_cast<std::size_t>(log_weights.size());
  const auto keep = [count, width = values.size() / count, to = values.begin(),
                     weights = log_weights.begin()](const Block& block, std::size_t i,
                                                    std::size_t place) {
    for (std::size_t j = 0; j < width; ++j) to[place + count * j] = block.values[i * width + j];
    weights[place] = block.log_weights[i];
  };
  return {count, keep, true};
}

List sample_to_r(const Sample& sample) {
  return List::create(Named("log_evidence") = sample.log_mean_weight,
                      Named("log_evidence_se") = sample.se,
                      Named("diagnostics") = diagnostics_to_r(sample.diagnostics));
}

// `draw(count)` returns `values`, a row for each draw, and, if it is `weighted`, `log_weights`.
Sampler sampler_in_r(const Rcpp::Function& draw, const std::string& engine, bool weighted,
                     std::size_t width, double wanted) {
  auto fill = [draw, weighted, width](StreamKey /*key*/, Block& block) {
    const List drawn = draw(static_cast<double>(block.size()));
    const Rcpp::NumericVector by_variable = drawn["values"];
    block.values.resize(block.size() * width);
    for (std::size_t at = 0; at < block.values.size(); ++at) {
      block.values[at % block.size() * width + at / block.size()] =
          by_variable[static_cast<R_xlen_t>(at)];
    }
    if (weighted) block.log_weights = Rcpp::as<std::vector<double>>(drawn["log_weights"]);
  };
  Sampler sampler;
  sampler.recipe = {engine, {}, true};
  sampler.make_filler = [fill] { return fill; };
  sampler.kind = weighted ? DrawKind::kWeighted : DrawKind::kExact;
  sampler.work_per_draw = 1000.0 * width;
  sampler.thread_safe = false;
  // Few long calls suit R, within some tens of megabytes.
  const double useful = std::max<double>(wanted, weighted ? 2e4 / width : 1);
  sampler.grain = static_cast<std::uint64_t>(std::max(1.0, std::min(4e6 / width, useful)));
  return sampler;
}

}  // namespace

// [[Rcpp::export(rng = false)]]
double core_log_density(const std::string& family, double a, double b, double x) {
  return family_log_density(family, a, b, LaneLevel::kBaseline)(&x, 1);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_sample_sum(const Rcpp::List& job, Rcpp::NumericVector values,
                           Rcpp::NumericVector log_weights) {
  const CheckpointScope interrupts = watch_for_interrupts();
  const List settings = job["settings"];
  const RunSettings run = run_settings_from(settings);
  return sample_to_r(sample_sum(sum_problem_from(job["laws"], job["total"], run.lanes),
                                settings["method"], run, sink_for(values, log_weights)));
}

// Runs a sampler that is written in R, on R's own generator. So it stays in this process.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_collect(const Rcpp::Function& draw, const std::string& engine, bool weighted,
                        const Rcpp::List& settings, Rcpp::NumericVector values,
                        Rcpp::NumericVector log_weights) {
  const CheckpointScope interrupts = watch_for_interrupts();
  const RunSettings run = run_settings_from(settings);
  const auto width = static_cast<std::size_t>(values.size() / log_weights.size());
  return sample_to_r(collect(sampler_in_r(draw, engine, weighted, width, run.draws), run,
                             sink_for(values, log_weights)));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_sum_blocks(const Rcpp::List& job, const Rcpp::List& request) {
  const CheckpointScope interrupts = watch_for_interrupts();
  const RunSettings run = run_settings_from(job["settings"]);
  const SumProblem problem = sum_problem_from(job["laws"], job["total"], run.lanes);
  return packed(sum_blocks(problem, run, request_from(request)));
}
