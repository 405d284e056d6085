#include "sum/prior.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "numeric/special.h"
#include "run/sampler.h"
#include "sum/logs.h"

namespace exactable {
namespace {

// The plain formulas take differences of numbers that grow with the parameters. These are Loader's
// (2000) forms, which do not. The counts may be any real numbers.
double log_poisson(double x, double mean) {
  return -poisson_divergence(x, mean) - stirling_remainder(x);
}

// Of x successes and y failures, with chances p and q.
double log_binomial(double x, double y, double p, double q) {
  const double n = x + y;
  const double excess = x * q - y * p;
  return stirling_remainder(n) - stirling_remainder(x) - stirling_remainder(y) -
         poisson_divergence(x, n * p, excess) - poisson_divergence(y, n * q, -excess);
}

// For a log density that is written in x and log(x).
template <class OfOne>
LogDensity summed_with_logs(LaneLevel lanes, OfOne of_one) {
  return [lanes, of_one](const double* values, std::size_t count) {
    std::array<double, 64> logs;  // NOLINT(*-member-init): written before it is read
    double sum = 0;
    for (std::size_t first = 0; first < count; first += logs.size()) {
      const std::size_t stage = std::min(logs.size(), count - first);
      std::copy_n(values + first, stage, logs.begin());
      take_logs(logs.data(), stage, lanes);
      for (std::size_t i = 0; i < stage; ++i) sum += of_one(values[first + i], logs[i]);
    }
    return sum;
  };
}

}  // namespace

LogDensity family_log_density(const std::string& family, double a, double b, LaneLevel lanes) {
  if (family == "pois") return summed([a](double x) { return log_poisson(x, a); });
  if (family == "binom")
    return summed([a, b](double x) { return log_binomial(x, a - x, b, 1 - b); });
  if (family == "nbinom") {
    return summed([a, p = 1 / (1 + b), q = b / (1 + b)](double x) {
      return log_binomial(a, x, p, q) - std::log1p(x / a);
    });
  }
  if (family == "gamma" && a > 1000) {
    return summed([a, b](double x) { return log_poisson(a, b * x) + std::log(a / x); });
  }
  if (family == "gamma") {
    return summed_with_logs(
        lanes, [a, b, fixed = a * std::log(b) - log_factorial(a) + std::log(a)](
                   double x, double log) { return fixed + (a == 1 ? 0 : (a - 1) * log) - b * x; });
  }
  if (family == "lnorm") {
    return summed_with_logs(
        lanes, [a, inverse = 1 / b, fixed = std::log(b) + kLogRootTwoPi](double /*x*/, double log) {
          const double z = (log - a) * inverse;
          return -0.5 * z * z - log - fixed;
        });
  }
  if (family == "weibull") {
    return summed_with_logs(
        lanes, [a, log_b = std::log(b), fixed = std::log(a / b)](double /*x*/, double log) {
          return fixed + (a == 1 ? 0 : (a - 1) * (log - log_b)) - std::exp(a * (log - log_b));
        });
  }
  if (family == "beta") {
    return summed([a, b, fixed = std::log(a / (a + b) * b)](double x) {
      return fixed + log_binomial(a, b, x, 1 - x) - std::log(x * (1 - x));
    });
  }
  if (family == "norm") {
    return summed([a, b, fixed = std::log(b) + kLogRootTwoPi](double x) {
      return -0.5 * std::pow((x - a) / b, 2) - fixed;
    });
  }
  if (family == "t") {
    const double half = a / 2;
    const double fixed = poisson_divergence(half + 0.5, half, 0.5) +
                         stirling_remainder(half + 0.5) - stirling_remainder(half) -
                         std::log1p(1 / a) - kLogRootTwoPi;
    return summed([a, fixed](double x) { return fixed - 0.5 * (a + 1) * std::log1p(x * x / a); });
  }
  return summed([uniform = -std::log(b - a)](double /*x*/) { return uniform; });
}

LogDensity with_pile(LogDensity of_x, const Pile& pile) {
  if (pile.mass == 0) return of_x;
  return summed(
      [of_x = std::move(of_x), pile, height = std::log(pile.mass / pile.width)](double x) {
        return std::abs(x - pile.end) <= pile.width ? height : of_x(&x, 1);
      });
}

LogDensity transformed(LogDensity of_x, double coefficient, bool logged) {
  if (coefficient == 1 && !logged) return of_x;
  return summed([of_x = std::move(of_x), coefficient, logged,
                 stretch = std::log(std::abs(coefficient))](double y) {
    y /= coefficient;
    const double x = logged ? std::exp(y) : y;
    return of_x(&x, 1) + (logged ? y : 0) - stretch;
  });
}

double Prior::log_density_of(const double* values, std::size_t count) const {
  const auto allowed = [this](double x) { return x >= lower && x <= upper; };
  if (!std::all_of(values, values + count, allowed)) return kDeadEnd;
  const double sum = log_density(values, count);
  // Rounding can land a value on a pole, which has no mass.
  return std::isfinite(sum) ? sum : kDeadEnd;
}

}  // namespace exactable
