#pragma once

// Fits the tail of the importance weights, which tells whether their variance is finite (Vehtari et
// al. 2024).

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <vector>

namespace exactable {

// A generalised Pareto law of the excesses over a threshold. Moments of order 1 / shape and above
// are infinite.
struct ParetoTail {
  double shape = std::numeric_limits<double>::quiet_NaN();
  double scale = 0;
};

// From positive excesses in increasing order, by Zhang and Stephens's (2009) posterior mean.
inline ParetoTail fit_pareto(const std::vector<double>& excesses) {
  if (excesses.size() < 10) return {};
  const auto n = static_cast<double>(excesses.size());
  const auto shape_at = [&](double theta) {
    double sum = 0;
    for (const double excess : excesses) sum += std::log1p(-theta * excess);
    return sum / n;
  };

  const std::size_t points = 20 + static_cast<std::size_t>(std::sqrt(n));
  const double quartile = excesses[(excesses.size() + 2) / 4 - 1];
  std::vector<double> thetas(points);
  std::vector<double> log_likelihoods(points);
  for (std::size_t j = 0; j < points; ++j) {
    const double spread = std::sqrt(static_cast<double>(points) / (static_cast<double>(j) + 0.5));
    thetas[j] = 1 / excesses.back() + (1 - spread) / (3 * quartile);
    const double shape = shape_at(thetas[j]);
    log_likelihoods[j] = n * (std::log(-thetas[j] / shape) - shape - 1);
  }

  const double best = *std::max_element(log_likelihoods.begin(), log_likelihoods.end());
  double total = 0;
  double weighted_theta = 0;
  for (std::size_t j = 0; j < points; ++j) {
    const double likelihood = std::exp(log_likelihoods[j] - best);
    total += likelihood;
    weighted_theta += likelihood * thetas[j];
  }
  const double theta = weighted_theta / total;
  const double shape = shape_at(theta);
  return {shape, -shape / theta};
}

}  // namespace exactable
