#pragma once

// Special functions, in forms that stay accurate for large counts and are safe on threads.

#include <vector>

namespace exactable {

constexpr double kLogRootTwoPi = 0.9189385332046728;

// log(x!) for real x > -1. Unlike std::lgamma it sets no global, so threads may call it.
double log_factorial(double x);

// log(x! / y!), without cancellation where both are large.
double log_factorial_ratio(double x, double y);

// x log(x / m) - (x - m), without cancellation.
double poisson_divergence(double x, double m, double x_less_m);
inline double poisson_divergence(double x, double m) { return poisson_divergence(x, m, x - m); }

// log(x!) less x log(x) - x, which is about log(2 pi x) / 2.
double stirling_remainder(double x);

// The z that a standard normal exceeds with the given chance.
double normal_upper_quantile(double chance);

// The distribution function of the gamma law with scale 1.
double gamma_below(double shape, double x);

// The log of the chi-square law's upper tail. Past underflow it takes the leading term.
double log_chi_square_tail(double x, double df);

// log(exp(a) + exp(b)).
double log_add(double a, double b);

// -Inf for no terms.
double log_sum_exp(const std::vector<double>& terms);

}  // namespace exactable
