#include "core/p_value.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace exactable {
namespace {

struct TailSums {
  double sum = 0;
  double sum_of_squares = 0;

  void add(double weight) {
    sum += weight;
    sum_of_squares += weight * weight;
  }
  void rescale(double factor) {
    sum *= factor;
    sum_of_squares *= factor * factor;
  }
  void merge(const TailSums& later) {
    sum += later.sum;
    sum_of_squares += later.sum_of_squares;
  }
};

struct BothTails {
  TailQuestion question;
  TailSums upper;
  TailSums lower;

  BothTails fresh() const { return {question, {}, {}}; }
  void take(const Block& block, const std::vector<double>& weights) {
    const TailQuestion asked = question;  // a local copy keeps the thresholds in registers
    TailSums above;
    TailSums below;
    for (std::size_t i = 0; i < block.size(); ++i) {
      above.add(weights[i] * static_cast<double>(asked.in_upper_tail(block.values[i])));
      below.add(weights[i] * static_cast<double>(asked.in_lower_tail(block.values[i])));
    }
    upper = above;
    lower = below;
  }
  void rescale(double factor) {
    upper.rescale(factor);
    lower.rescale(factor);
  }
  void merge(const BothTails& later) {
    upper.merge(later.upper);
    lower.merge(later.lower);
  }
};

PValue one_tail(const WeightSummary& weights, const TailSums& tail, double observed_log_weight) {
  PValue p;
  if (weights.sum() == 0) {
    p.estimate = p.se = std::numeric_limits<double>::quiet_NaN();
    return p;
  }
  // The observed data count as one more draw, of average weight.
  const double mean_weight = weights.sum() / weights.draws();
  p.estimate = std::min(1.0, (tail.sum + mean_weight) / (weights.sum() + mean_weight));

  // The delta method for a ratio. One more draw, on whichever side is all but empty, keeps the
  // error from being 0 when no draw has landed there.
  const double inside = tail.sum_of_squares;
  const double outside = std::max(0.0, weights.sum_of_squares() - inside);
  const double unseen = weights.sum_of_squares() / weights.sum() * (1 - 2 * p.estimate);
  p.se = std::sqrt(inside * std::pow(1 - p.estimate, 2) + outside * std::pow(p.estimate, 2) +
                   unseen * unseen) /
         weights.sum();

  // Harrison (2012): with its own weight, the observed table makes the p-value valid.
  const double own = std::exp(std::clamp(observed_log_weight - weights.log_scale(), -600.0, 600.0));
  p.valid = std::min(1.0, (tail.sum + own) / (weights.sum() + own));
  return p;
}

PValue p_value_of(const Tally<BothTails>& tally, double observed_log_weight) {
  PValue upper = one_tail(tally.weights, tally.sums.upper, observed_log_weight);
  PValue lower = one_tail(tally.weights, tally.sums.lower, observed_log_weight);
  const Alternative alternative = tally.sums.question.alternative;
  if (alternative == Alternative::kGreater) return upper;
  if (alternative == Alternative::kLess) return lower;
  const PValue& smaller = upper.estimate < lower.estimate ? upper : lower;
  return {
      std::min(2 * smaller.estimate, 1.0), 2 * smaller.se, std::min(2 * smaller.valid, 1.0), {}};
}

}  // namespace

PValue simulate_p_value(const Sampler& sampler, const RunSettings& settings,
                        const TailQuestion& question, double observed_log_weight) {
  const double most_draws = affordable_draws(sampler, settings.budget);
  // A small p-value meets the absolute target at once. A little more work gives it a digit or two.
  const auto enough = [&](const Tally<BothTails>& tally) {
    const PValue p = p_value_of(tally, observed_log_weight);
    return tally.weights.effective_size() >= 2000 && p.se <= question.target_se &&
           (p.se <= 0.03 * p.estimate || tally.weights.draws() >= 0.01 * most_draws);
  };
  const auto tally = accumulate(sampler, settings, most_draws, BothTails{question, {}, {}}, enough);
  PValue p = p_value_of(tally, observed_log_weight);
  p.diagnostics = diagnose(tally.weights, sampler.kind);
  return p;
}

}  // namespace exactable
