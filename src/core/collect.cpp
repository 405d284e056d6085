#include "core/collect.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "core/format.h"
#include "core/refusal.h"

namespace exactable {
namespace {

// A part holds its block. The total copies live draws out, and sums up only the draws it needed.
class Collector {
 public:
  Collector(const SampleBuffer& buffer, DrawKind kind) : buffer_(buffer), kind_(kind) {}

  Collector fresh() const { return {buffer_, kind_}; }
  void take(const Block& block, const std::vector<double>& /*weights*/) { block_ = block; }
  void rescale(double /*factor*/) {}

  void merge(Collector& later) {
    Block& block = later.block_;
    std::size_t used = 0;
    for (; used < block.size() && !full(); ++used) {
      if (block.log_weights[used] == kDeadEnd) continue;
      std::copy_n(block.items.data() + used * buffer_.width, buffer_.width,
                  buffer_.items + kept_ * buffer_.width);
      buffer_.log_weights[kept_++] = block.log_weights[used];
    }
    block.log_weights.resize(used);
    WeightSummary part = weights_.fresh();
    part.take(block, kind_);
    weights_.merge(part);
  }

  bool full() const { return kept_ == buffer_.count; }
  double kept() const { return static_cast<double>(kept_); }
  const WeightSummary& weights() const { return weights_; }

 private:
  SampleBuffer buffer_;
  DrawKind kind_;
  Block block_;
  std::size_t kept_ = 0;
  WeightSummary weights_;
};

}  // namespace

Sample collect(const Sampler& sampler, const RunSettings& settings, const SampleBuffer& buffer) {
  const auto wanted = static_cast<double>(buffer.count);
  const double most_draws = sampler.kind == DrawKind::kWeighted
                                ? std::max(affordable_draws(sampler, settings.budget), 100 * wanted)
                                : wanted;
  const auto tally = accumulate_up_to(
      static_cast<std::uint64_t>(most_draws), sampler, settings, Collector(buffer, sampler.kind),
      [](const Tally<Collector>& so_far) { return so_far.sums.full(); });
  if (!tally.sums.full()) {
    throw Refusal("Only " + rounded(tally.sums.kept()) + " of " + rounded(most_draws) +
                  " draws escaped a dead end, and `n` is " + rounded(wanted) +
                  ". Try another `method`, or raise `control$effort`.");
  }
  Sample sample{diagnose(tally.sums.weights(), sampler)};
  sample.diagnostics.exact = sampler.kind == DrawKind::kExact;
  return sample;
}

}  // namespace exactable
