#include "estimate/collect.h"

#include <algorithm>

#include "estimate/sequential.h"
#include "numeric/format.h"
#include "numeric/refusal.h"

namespace exactable {
namespace {

struct Collector {
  const SampleSink& sink;
  double patience;  // the dead ends to bear before the first live draw
  std::size_t kept = 0;
  double seen = 0;

  bool done() const { return kept == sink.count || (kept == 0 && seen >= patience); }
  void take(const Block& block, std::size_t i) {
    ++seen;
    if (block.log_weights[i] != kDeadEnd) sink.keep(block, i, kept++);
  }
};

}  // namespace

Sample collect(const Sampler& sampler, const RunSettings& settings, const SampleSink& sink) {
  const auto wanted = static_cast<double>(sink.count);
  const double most_draws = sampler.kind == DrawKind::kWeighted
                                ? std::max(affordable_draws(sampler, settings.budget), 100 * wanted)
                                : wanted;
  Collector collector{sink, std::max(most_draws / 20, 100.0)};
  const WeightSummary weights = draw_until(collector, most_draws, sampler, settings);
  if (collector.kept < sink.count) {
    throw Refusal(
        "Only " + std::to_string(collector.kept) + " of " + rounded(collector.seen) +
        " draws escaped a dead end, so the constraints may be impossible to meet. If they "
        "are not, try another `method`, or raise `control$effort`.");
  }
  const bool estimates = sink.estimates && sampler.kind == DrawKind::kWeighted;
  Sample sample{diagnose(weights, sampler, estimates), weights.log_mean(),
                weights.se_of_log_mean()};
  sample.diagnostics.exact = sampler.kind == DrawKind::kExact;
  if (sample.diagnostics.exact) sample.se = 0;
  return sample;
}

}  // namespace exactable
