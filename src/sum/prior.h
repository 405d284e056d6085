#pragma once

// Independent variables given their sum. A prior is the law of one variable before the sum is
// known.

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "numeric/lanes/level.h"

namespace exactable {

// The sum of a log density over some values.
using LogDensity = std::function<double(const double*, std::size_t)>;

template <class OfOne>
LogDensity summed(OfOne of_one) {
  return [of_one](const double* values, std::size_t count) {
    double sum = 0;
    for (std::size_t i = 0; i < count; ++i) sum += of_one(values[i]);
    return sum;
  };
}

// One of R's families, by its name and its first two parameters. For x within the support.
// A negative binomial's second is mu / size.
LogDensity family_log_density(const std::string& family, double a, double b, LaneLevel lanes);

// Mass that lies too near an end of the support for doubles to tell its values apart.
struct Pile {
  double end;
  double width;
  double mass;
};

// Spreads that mass evenly over its width.
LogDensity with_pile(LogDensity of_x, const Pile& pile);

// The law of coefficient * x, or of coefficient * log(x).
LogDensity transformed(LogDensity of_x, double coefficient, bool logged);

struct Prior {
  LogDensity log_density;
  bool discrete = false;
  bool heavy_tailed = false;
  double lower = 0;  // of the values that the total allows
  double upper = 0;
  double center = 0;  // rough, to place a first grid
  double spread = 1;
  double extent = 0;  // a size that its values may well reach, however small the spread
  LaneLevel lanes = LaneLevel::kBaseline;

  double log_density_of(const double* values, std::size_t count) const;
  double log_density_at(double x) const { return log_density_of(&x, 1); }
};

// Independent variables, given that they add up to a total.
struct SumProblem {
  std::vector<Prior> priors;            // the distinct ones
  std::vector<std::uint32_t> prior_of;  // each variable
  double total = 0;
  bool thread_safe = true;
};

}  // namespace exactable
