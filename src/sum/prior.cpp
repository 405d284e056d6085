#include "sum/prior.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "core/sampler.h"
#include "core/special.h"
#include "sum/logs.h"

namespace exactable {
namespace {

constexpr double kLogRootTwoPi = 0.9189385332046728;

double times_log(double power, double x) { return power == 0 ? 0 : power * std::log(x); }
double log_gamma(double x) { return log_factorial(x) - std::log(x); }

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
  if (family == "pois")
    return summed([a](double x) { return times_log(x, a) - a - log_factorial(x); });
  if (family == "binom") {
    return summed([a, b, top = log_factorial(a)](double x) {
      return top - log_factorial(x) - log_factorial(a - x) + times_log(x, b) +
             times_log(a - x, 1 - b);
    });
  }
  if (family == "nbinom") {
    return summed([a, b, fixed = a * std::log(b) - log_gamma(a)](double x) {
      return fixed + log_gamma(x + a) - log_factorial(x) + times_log(x, 1 - b);
    });
  }
  if (family == "gamma") {
    return summed_with_logs(lanes,
                            [a, b, fixed = a * std::log(b) - log_gamma(a)](double x, double log) {
                              return fixed + (a == 1 ? 0 : (a - 1) * log) - b * x;
                            });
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
    return summed([a, b, fixed = log_gamma(a + b) - log_gamma(a) - log_gamma(b)](double x) {
      return fixed + times_log(a - 1, x) + times_log(b - 1, 1 - x);
    });
  }
  if (family == "norm") {
    return summed([a, b, fixed = std::log(b) + kLogRootTwoPi](double x) {
      return -0.5 * (x - a) * (x - a) / (b * b) - fixed;
    });
  }
  if (family == "t") {
    const double fixed =
        log_gamma((a + 1) / 2) - log_gamma(a / 2) - 0.5 * std::log(a / 2) - kLogRootTwoPi;
    return summed([a, fixed](double x) { return fixed - 0.5 * (a + 1) * std::log1p(x * x / a); });
  }
  return summed([uniform = -std::log(b - a)](double /*x*/) { return uniform; });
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
