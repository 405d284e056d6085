#include "core/total.h"

#include <cmath>
#include <utility>

#include "core/special.h"

namespace exactable {
namespace {

// Chances are computed in floats, so even constant weights are only this accurate.
constexpr double kRoundingError = 2e-6;

double se_of_log_mean(const WeightSummary& weights) {
  if (weights.sum() == 0 || weights.draws() < 2) return INFINITY;
  const double excess = std::max(0.0, weights.draws() / weights.effective_size() - 1);
  return std::hypot(std::sqrt(excess / (weights.draws() - 1)), kRoundingError);
}

}  // namespace

Total exact_total(double log, std::string digits) {
  return {log, 0, log, log, true, std::move(digits), exact_diagnostics()};
}

Total simulate_total(const Sampler& sampler, const RunSettings& settings,
                     const Accuracy& accuracy) {
  const double z = normal_upper_quantile(accuracy.delta / 2);
  const auto enough = [&](const Tally<WeightsOnly>& tally) {
    return tally.weights.effective_size() >= 2000 &&
           z * se_of_log_mean(tally.weights) <= std::log1p(accuracy.epsilon);
  };
  const auto tally = accumulate(sampler, settings, WeightsOnly(), enough);
  Total total;
  total.log = tally.weights.log_mean();
  total.se = se_of_log_mean(tally.weights);
  total.low = total.log - z * total.se;
  total.high = std::isfinite(total.se) ? total.log + z * total.se : INFINITY;
  total.guaranteed = false;
  total.diagnostics = diagnose(tally.weights, sampler);
  return total;
}

}  // namespace exactable
