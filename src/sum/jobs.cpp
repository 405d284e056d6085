#include "sum/jobs.h"

#include "sum/convolution.h"
#include "sum/tilted.h"

namespace exactable {
namespace {

constexpr const char* kWayOut = "use `method = \"tilted\"`.";

}  // namespace

Sample sample_sum(const SumProblem& problem, const std::string& method, const RunSettings& run,
                  const SampleSink& sink) {
  if (method != "tilted") {
    try {
      Meter meter(run.budget, method == "auto", kWayOut);
      const auto [sampler, log_evidence] = convolution_sampler(problem, meter);
      meter.expect(0.1 * sampler.work_per_draw * run.draws);
      Sample sample = collect(sampler, run, sink);
      sample.log_mean_weight = log_evidence;
      return sample;
    } catch (const Refusal&) {
      if (method == "exact") throw;
    }
  }
  return collect(tilted_sampler(problem, run, std::nullopt), run, sink);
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
