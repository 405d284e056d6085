#include "core/collect.h"

#include <algorithm>

#include "core/format.h"
#include "core/refusal.h"
#include "core/sequential.h"

namespace exactable {
namespace {

struct Collector {
  const SampleBuffer& buffer;
  std::size_t kept = 0;

  bool done() const { return kept == buffer.count; }
  void take(const Block& block, std::size_t i) {
    if (block.log_weights[i] == kDeadEnd) return;
    std::copy_n(block.items.data() + i * buffer.width, buffer.width,
                buffer.items + kept * buffer.width);
    buffer.log_weights[kept++] = block.log_weights[i];
  }
};

}  // namespace

Sample collect(const Sampler& sampler, const RunSettings& settings, const SampleBuffer& buffer) {
  const auto wanted = static_cast<double>(buffer.count);
  const double most_draws = sampler.kind == DrawKind::kWeighted
                                ? std::max(affordable_draws(sampler, settings.budget), 100 * wanted)
                                : wanted;
  Collector collector{buffer};
  const WeightSummary weights = draw_until(collector, most_draws, sampler, settings);
  if (!collector.done()) {
    throw Refusal("Only " + std::to_string(collector.kept) + " of " + rounded(most_draws) +
                  " draws escaped a dead end, and `n` is " + rounded(wanted) +
                  ". Try another `method`, or raise `control$effort`.");
  }
  Sample sample{diagnose(weights, sampler)};
  sample.diagnostics.exact = sampler.kind == DrawKind::kExact;
  return sample;
}

}  // namespace exactable
