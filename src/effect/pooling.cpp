#include "effect/pooling.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <numeric>
#include <random>

#include "effect/tilts.h"
#include "numeric/indices.h"

namespace exactable {
namespace {

// Two laws are near when their affinity, sum(sqrt(p q)), is high. Normal laws 1 and 2 standard
// deviations apart have 0.88 and 0.61.
constexpr double kNearAffinity = 0.88;
constexpr double kLeastAffinity = 0.55;
constexpr double kBinsPerUnit = 200;
constexpr int kRedraws = 100;

// The mean of a power of the values.
double moment(const std::vector<Atom>& counts, int power) {
  double sum = 0;
  double total = 0;
  for (const auto& [value, count] : counts) {
    sum += count * std::pow(value, power);
    total += count;
  }
  return sum / total;
}

// The project's generator, as the standard distributions take one.
struct RandomBits {
  using result_type = std::uint64_t;  // NOLINT(readability-identifier-naming)
  static constexpr result_type min() { return 0; }
  static constexpr result_type max() { return UINT64_MAX; }
  result_type operator()() { return random.bits(); }
  Random random;
};

double standard_deviation(const std::vector<double>& values) {
  const auto count = static_cast<double>(values.size());
  const double mean = std::accumulate(values.begin(), values.end(), 0.0) / count;
  double squares = 0;
  for (const double value : values) squares += (value - mean) * (value - mean);
  return std::sqrt(squares / (count - 1));
}

}  // namespace

// Close values are merged at their mean. Bins are finest near the observed value, which decides the
// limits, and never cross it.
PooledRuns::PooledRuns(const std::vector<TiltedRun>& runs) : constants_(runs.size()) {
  double scale = INFINITY;
  for (const TiltedRun& run : runs) {
    tilts_.push_back(run.tilt);
    const double reach = std::sqrt(moment(run.counts, 2));
    if (reach > 0) scale = std::min(scale, reach);
  }
  std::map<double, std::pair<double, std::vector<double>>> bins;  // sums of values, and counts
  for (std::size_t run = 0; run < runs.size(); ++run) {
    for (const auto& [value, count] : runs[run].counts) {
      const double bin = std::ceil(kBinsPerUnit * std::asinh(std::abs(value) / scale));
      auto& [sum, counts] = bins[std::copysign(bin, value)];
      counts.resize(runs.size());
      sum += count * value;
      counts[run] += count;
    }
  }
  for (auto& [bin, content] : bins) {
    const std::vector<double>& counts = counts_.emplace_back(std::move(content.second));
    values_.push_back(content.first / std::accumulate(counts.begin(), counts.end(), 0.0));
  }
  // A log constant grows with the tilt at the rate of the mean.
  Indices up = first_indices(runs.size());
  std::stable_sort(up.begin(), up.end(), [&](auto a, auto b) { return tilts_[a] < tilts_[b]; });
  for (std::size_t i = 1; i < up.size(); ++i) {
    const double mean = (moment(runs[up[i]].counts, 1) + moment(runs[up[i - 1]].counts, 1)) / 2;
    constants_[up[i]] = constants_[up[i - 1]] + (tilts_[up[i]] - tilts_[up[i - 1]]) * mean;
  }
  law_ = fit(counts_, constants_);
}

// Newton's method, on the constants of all runs but the first.
std::optional<EffectLaw> PooledRuns::fit(const Vectors& counts,
                                         std::vector<double>& constants) const {
  const std::size_t runs = tilts_.size();
  std::vector<double> sizes(runs);
  for (const std::vector<double>& by_run : counts) {
    for (std::size_t run = 0; run < runs; ++run) sizes[run] += by_run[run];
  }
  std::vector<double> shares(runs);
  std::vector<double> offsets(runs);
  for (int iteration = 0; iteration < 100; ++iteration) {
    checkpoint();
    EffectLaw law{values_, {}, tilts_.front()};
    std::vector<double> excess(runs);
    Vectors curvature(runs - 1, std::vector<double>(runs - 1));
    for (std::size_t run = 0; run < runs; ++run)
      offsets[run] = std::log(sizes[run]) - constants[run];
    for (std::size_t i = 0; i < values_.size(); ++i) {
      for (std::size_t run = 0; run < runs; ++run) {
        shares[run] = values_[i] * (tilts_[run] - law.tilt) + offsets[run];
      }
      const double largest = *std::max_element(shares.begin(), shares.end());
      for (double& share : shares) share = std::exp(share - largest);
      const double mixture = std::accumulate(shares.begin(), shares.end(), 0.0);
      const double total = std::accumulate(counts[i].begin(), counts[i].end(), 0.0);
      law.log_masses.push_back(std::log(total / mixture) - largest);
      for (double& share : shares) share /= mixture;
      for (std::size_t run = 0; run < runs; ++run) {
        const double expected = total * shares[run];
        excess[run] += expected - counts[i][run];
        if (run == 0) continue;
        std::vector<double>& row = curvature[run - 1];
        row[run - 1] += expected;
        for (std::size_t other = 1; other < runs; ++other)
          row[other - 1] -= expected * shares[other];
      }
    }
    const auto is_off = [&](std::size_t run) {
      return !(std::abs(excess[run]) < 1e-8 * sizes[run]);
    };
    if (which(runs, is_off).empty()) return law;
    const Vectors factors = whitening(curvature);
    if (factors.size() < runs - 1) break;
    std::vector<double> step(runs - 1);
    for (const std::vector<double>& factor : factors) {
      const double along =
          std::inner_product(factor.begin(), factor.end(), excess.begin() + 1, 0.0);
      for (std::size_t k = 0; k < step.size(); ++k) step[k] += along * factor[k];
    }
    double longest = 1;
    for (const double change : step) longest = std::max(longest, std::abs(change));
    for (std::size_t k = 0; k < step.size(); ++k) constants[k + 1] += step[k] / longest;
  }
  return std::nullopt;
}

std::optional<double> PooledRuns::step_towards(double target) const {
  if (!std::isfinite(target)) return std::nullopt;
  const double from = *std::min_element(tilts_.begin(), tilts_.end(), [target](double a, double b) {
    return std::abs(a - target) < std::abs(b - target);
  });
  const std::vector<double> known = log_chances(law_.value(), from);
  const auto affinity = [&](double to) {
    const std::vector<double> wanted = log_chances(*law_, to);
    double sum = 0;
    for (std::size_t i = 0; i < known.size(); ++i) sum += std::exp((known[i] + wanted[i]) / 2);
    return sum;
  };
  if (affinity(target) > kNearAffinity) return std::nullopt;
  while (affinity(target) < kLeastAffinity) target = from + 0.8 * (target - from);
  return target;
}

std::optional<double> PooledRuns::next_tilt(double level, const EffectTest& test) const {
  if (!law_ || values_.size() == 1) return std::nullopt;
  if (values_.front() > 0 || values_.back() < 0) return step_towards(nearest_estimate(*law_));
  const EffectEstimate found = estimate_effect(*law_, level, test);
  // A p-value well under underflow is found another way.
  const double null = effect_p_value(*law_, 0, test) > kLeastInDoubles / 1e5 ? 0 : NAN;
  for (const double target : {found.estimate, found.low, found.high, null}) {
    if (const std::optional<double> tilt = step_towards(target)) return tilt;
  }
  return std::nullopt;
}

PooledRuns::Errors PooledRuns::errors(double level, const EffectTest& test, StreamKey key) const {
  RandomBits bits{Random(key)};
  std::array<std::vector<double>, 4> redrawn;
  for (int redraw = 0; redraw < kRedraws; ++redraw) {
    Vectors counts = counts_;
    for (std::vector<double>& by_run : counts) {
      for (double& count : by_run) {
        count = (count > 0 ? std::gamma_distribution<double>(count)(bits) : 0) + 1e-300;
      }
    }
    std::vector<double> constants = constants_;
    const std::optional<EffectLaw> law = fit(counts, constants);
    if (!law) return {NAN, NAN};
    const EffectEstimate found = estimate_effect(*law, level, test);
    const std::array numbers{found.estimate, found.low, found.high,
                             std::log(effect_p_value(*law, 0, test))};
    for (std::size_t i = 0; i < numbers.size(); ++i) redrawn[i].push_back(numbers[i]);
  }
  Errors errors{0, standard_deviation(redrawn[3])};
  for (std::size_t i = 0; i < 3; ++i) {
    if (std::isinf(redrawn[i].front())) continue;
    const double error = standard_deviation(redrawn[i]);
    if (std::isnan(error)) return {NAN, errors.of_log_p};
    errors.of_limits = std::max(errors.of_limits, error);
  }
  return errors;
}

}  // namespace exactable
