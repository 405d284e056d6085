#include "core/collect.h"

#include <algorithm>

#include "core/format.h"
#include "core/refusal.h"
#include "core/sequential.h"

namespace exactable {
namespace {

struct Collector {
  const SampleBuffer& buffer;
  double patience;  // the dead ends to bear before the first live draw
  std::size_t kept = 0;
  double seen = 0;

  bool done() const { return kept == buffer.count || (kept == 0 && seen >= patience); }
  void take(const Block& block, std::size_t i) {
    ++seen;
    if (block.log_weights[i] == kDeadEnd) return;
    if (buffer.reals == nullptr) {
      std::copy_n(block.items.data() + i * buffer.width, buffer.width,
                  buffer.items + kept * buffer.width);
    }
    for (std::size_t j = 0; buffer.reals != nullptr && j < buffer.width; ++j) {
      buffer.reals[kept + buffer.count * j] = block.values[i * buffer.width + j];
    }
    buffer.log_weights[kept++] = block.log_weights[i];
  }
};

}  // namespace

Sample collect(const Sampler& sampler, const RunSettings& settings, const SampleBuffer& buffer,
               bool estimates) {
  const auto wanted = static_cast<double>(buffer.count);
  const double most_draws = sampler.kind == DrawKind::kWeighted
                                ? std::max(affordable_draws(sampler, settings.budget), 100 * wanted)
                                : wanted;
  Collector collector{buffer, std::max(most_draws / 20, 100.0)};
  const WeightSummary weights = draw_until(collector, most_draws, sampler, settings);
  if (collector.kept < buffer.count) {
    throw Refusal(
        "Only " + std::to_string(collector.kept) + " of " + rounded(collector.seen) +
        " draws escaped a dead end, so the constraints may be impossible to meet. If they "
        "are not, try another `method`, or raise `control$effort`.");
  }
  Sample sample{diagnose(weights, sampler, estimates), weights.log_mean(),
                weights.se_of_log_mean()};
  sample.diagnostics.exact = sampler.kind == DrawKind::kExact;
  if (sample.diagnostics.exact) sample.se = 0;
  return sample;
}

}  // namespace exactable
