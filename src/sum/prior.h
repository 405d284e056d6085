#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

namespace exactable {

using LogDensity = std::function<double(double)>;

// One of R's families, by its name and its first two parameters. For x within the support.
LogDensity family_log_density(const std::string& family, double a, double b);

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

  double log_density_at(double x) const;
};

// Independent variables, given that they add up to a total.
struct SumProblem {
  std::vector<Prior> priors;            // the distinct ones
  std::vector<std::uint32_t> prior_of;  // each variable
  double total = 0;
  bool thread_safe = true;
};

}  // namespace exactable
