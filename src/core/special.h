#pragma once

#include <vector>

namespace exactable {

// log(x!) for real x > -1. Unlike std::lgamma it sets no global, so threads may call it.
double log_factorial(double x);

// The z that a standard normal exceeds with the given chance.
double normal_upper_quantile(double chance);

// The distribution function of the gamma law with scale 1.
double gamma_below(double shape, double x);

// -Inf for no terms.
double log_sum_exp(const std::vector<double>& terms);

}  // namespace exactable
