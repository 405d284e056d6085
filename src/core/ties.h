#pragma once

#include <cmath>

namespace exactable {

// When two values of a statistic count as equal.
struct Ties {
  double relative = 1e-7;
  double absolute = 0;

  double around(double value) const {
    return std::isfinite(value) ? relative * std::abs(value) + absolute : 0;
  }
};

}  // namespace exactable
