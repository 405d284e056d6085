#pragma once

// Runs that can stop at any one draw, and not just at the end of a block.

#include <algorithm>
#include <utility>
#include <vector>

#include "estimate/tally.h"

namespace exactable {

// An accumulator for rules that look at one draw at a time. A part only holds its block. The total
// shows the draws in order to `Rule::take(block, i)`, until `Rule::done()`, and sums up just those.
template <class Rule>
class Sequential {
 public:
  Sequential(Rule* rule, const Sampler& sampler) : rule_(rule), sampler_(&sampler) {}

  Sequential fresh() const { return {rule_, *sampler_}; }
  void take(const Block& block, const std::vector<double>& /*weights*/) { block_ = block; }
  void rescale(double /*factor*/) {}

  void merge(Sequential& later) {
    Block& block = later.block_;
    std::size_t used = 0;
    while (used < block.size() && !rule_->done()) rule_->take(block, used++);
    block.log_weights.resize(used);
    block.values.resize(std::min(used, block.values.size()));
    WeightSummary part = weights_.fresh();
    part.take(block, sampler_->kind, sampler_->arms.count);
    weights_.merge(part);
  }

  const WeightSummary& weights() const { return weights_; }

 private:
  Rule* rule_;
  const Sampler* sampler_;
  Block block_;
  WeightSummary weights_;
};

// Draws until the rule is done, or `most_draws`, and returns the weights that the rule saw.
template <class Rule>
WeightSummary draw_until(Rule& rule, double most_draws, const Sampler& sampler,
                         const RunSettings& settings) {
  const auto done = [&rule](const Tally<Sequential<Rule>>& /*tally*/) { return rule.done(); };
  return accumulate_up_to(static_cast<std::uint64_t>(most_draws), sampler, settings,
                          Sequential<Rule>(&rule, sampler), done)
      .sums.weights();
}

}  // namespace exactable
