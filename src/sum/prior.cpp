#include "sum/prior.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/sampler.h"
#include "core/special.h"

namespace exactable {
namespace {

constexpr double kLogRootTwoPi = 0.9189385332046728;

double times_log(double power, double x) { return power == 0 ? 0 : power * std::log(x); }
double log_gamma(double x) { return log_factorial(x) - std::log(x); }

}  // namespace

LogDensity family_log_density(const std::string& family, double a, double b) {
  if (family == "pois") return [a](double x) { return times_log(x, a) - a - log_factorial(x); };
  if (family == "binom") {
    return [a, b, top = log_factorial(a)](double x) {
      return top - log_factorial(x) - log_factorial(a - x) + times_log(x, b) +
             times_log(a - x, 1 - b);
    };
  }
  if (family == "nbinom") {
    return [a, b, fixed = a * std::log(b) - log_gamma(a)](double x) {
      return fixed + log_gamma(x + a) - log_factorial(x) + times_log(x, 1 - b);
    };
  }
  if (family == "gamma") {
    return [a, b, fixed = a * std::log(b) - log_gamma(a)](double x) {
      return fixed + times_log(a - 1, x) - b * x;
    };
  }
  if (family == "lnorm") {
    return [a, b, fixed = std::log(b) + kLogRootTwoPi](double x) {
      const double log = std::log(x);
      return -0.5 * (log - a) * (log - a) / (b * b) - log - fixed;
    };
  }
  if (family == "weibull") {
    return
        [a, b](double x) { return std::log(a / b) + times_log(a - 1, x / b) - std::pow(x / b, a); };
  }
  if (family == "beta") {
    return [a, b, fixed = log_gamma(a + b) - log_gamma(a) - log_gamma(b)](double x) {
      return fixed + times_log(a - 1, x) + times_log(b - 1, 1 - x);
    };
  }
  if (family == "norm") {
    return [a, b, fixed = std::log(b) + kLogRootTwoPi](double x) {
      return -0.5 * (x - a) * (x - a) / (b * b) - fixed;
    };
  }
  if (family == "t") {
    const double fixed =
        log_gamma((a + 1) / 2) - log_gamma(a / 2) - 0.5 * std::log(a / 2) - kLogRootTwoPi;
    return [a, fixed](double x) { return fixed - 0.5 * (a + 1) * std::log1p(x * x / a); };
  }
  return [uniform = -std::log(b - a)](double /*x*/) { return uniform; };
}

LogDensity transformed(LogDensity of_x, double coefficient, bool logged) {
  if (coefficient == 1 && !logged) return of_x;
  return [of_x = std::move(of_x), coefficient, logged,
          stretch = std::log(std::abs(coefficient))](double y) {
    y /= coefficient;
    return (logged ? of_x(std::exp(y)) + y : of_x(y)) - stretch;
  };
}

double Prior::log_density_at(double x) const {
  if (!(x >= lower && x <= upper)) return kDeadEnd;
  const double value = log_density(x);
  // Rounding can land a value on a pole, which has no mass.
  return std::isfinite(value) ? value : kDeadEnd;
}

}  // namespace exactable
