#include "estimate/total.h"

#include <cmath>
#include <deque>
#include <set>
#include <utility>

#include "estimate/sequential.h"
#include "numeric/special.h"

namespace exactable {
namespace {

class Settling {
 public:
  explicit Settling(const Accuracy& accuracy) : accuracy_(accuracy) {}

  void take(const Block& block, std::size_t i) {
    log_sum_ = log_sum_exp({log_sum_, block.log_weights[i]});
    recent_.push_back(sorted_.insert(log_sum_ - std::log(++draws_)));
    if (recent_.size() <= accuracy_.settling_draws) return;
    sorted_.erase(recent_.front());
    recent_.pop_front();
  }

  bool done() const {
    if (recent_.size() < accuracy_.settling_draws) return false;
    const double last = *recent_.back();
    return std::max(*sorted_.rbegin() - last, last - *sorted_.begin()) <=
           std::log1p(accuracy_.epsilon);
  }

 private:
  Accuracy accuracy_;
  double draws_ = 0;
  double log_sum_ = kDeadEnd;
  std::multiset<double> sorted_;  // the recent log estimates
  std::deque<std::multiset<double>::iterator> recent_;
};

}  // namespace

void Total::multiply(const Total& other) {
  log += other.log;
  se = std::hypot(se, other.se);
  low += other.low;
  high += other.high;
  guaranteed = guaranteed && other.guaranteed;
  if (other.diagnostics.exact) return;
  // The product is as sound as its weakest factor.
  const double draws = diagnostics.draws + other.diagnostics.draws;
  const bool weaker = other.diagnostics.effective_size < diagnostics.effective_size;
  if (diagnostics.reliable() && (weaker || !other.diagnostics.reliable()))
    diagnostics = other.diagnostics;
  diagnostics.draws = draws;
}

Total exact_total(double log, std::string digits) {
  return {log, 0, log, log, true, std::move(digits), exact_diagnostics()};
}

Total simulate_total(const Sampler& sampler, const RunSettings& settings,
                     const Accuracy& accuracy) {
  const double z = normal_upper_quantile(accuracy.delta / 2);
  const auto enough = [&](const Tally<WeightsOnly>& tally, double unseen) {
    return tally.weights.effective_size() >= 2000 &&
           z * tally.weights.se_of_log_mean(unseen) <= std::log1p(accuracy.epsilon);
  };
  Settling settling(accuracy);
  const WeightSummary weights =
      accuracy.settling_draws > 0 && settings.draws == 0
          ? draw_until(settling, affordable_draws(sampler, settings.budget), sampler, settings)
          : accumulate(sampler, settings, WeightsOnly(), enough).weights;
  Total total;
  total.log = weights.log_mean();
  total.se = std::hypot(weights.se_of_log_mean(), sampler.rounding_error);
  total.low = total.log - z * total.se;
  total.high = std::isfinite(total.se) ? total.log + z * total.se : INFINITY;
  total.guaranteed = false;
  total.diagnostics = diagnose(weights, sampler);
  return total;
}

}  // namespace exactable
