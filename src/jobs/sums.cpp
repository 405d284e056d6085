#include "jobs/sums.h"

#include "plan/attempt.h"
#include "sum/convolution.h"
#include "sum/tilted.h"

namespace exactable {
namespace {

constexpr const char* kWayOut = "use `method = \"tilted\"`.";

}  // namespace

Sample sample_sum(const SumProblem& problem, const std::string& method, const RunSettings& run,
                  const SampleSink& sink) {
  Sample sample;
  Route route;
  const auto convolve = [&](Meter& meter) {
    const auto [sampler, log_evidence] = convolution_sampler(problem, meter);
    meter.expect(tuning::kConvolvedDrawShare * sampler.work_per_draw * run.draws);
    sample = collect(sampler, run, sink);
    sample.log_mean_weight = log_evidence;
  };
  if (method == "tilted" || !try_sum(convolve, method == "exact", run.budget, kWayOut, route)) {
    route.take({"tilted", "", "it serves any priors"});
    sample = collect(tilted_sampler(problem, run, std::nullopt), run, sink);
  }
  sample.diagnostics.route = route;
  return sample;
}

std::vector<Block> sum_blocks(const SumProblem& problem, const RunSettings& run,
                              const BlockRequest& request) {
  const Recipe& recipe = request.run.recipe;
  if (recipe.engine == "tilted") {
    return blocks_for(request, tilted_sampler(problem, run, recipe.choices.at(0)));
  }
  Meter meter(run.budget, false, kWayOut);
  return blocks_for(request, convolution_sampler(problem, meter).first);
}

}  // namespace exactable
