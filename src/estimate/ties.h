#pragma once

// The tolerance within which a table counts as exactly as extreme as the observed one.

#include <cmath>

namespace exactable {

// When two values of a statistic count as equal. Adding a constant to a statistic, or scaling it,
// must change no p-value. So `absolute` follows its spread, and `relative` is only rounding error.
struct Ties {
  double relative = 0;
  double absolute = 0;

  double around(double value) const {
    return std::isfinite(value) ? relative * std::abs(value) + absolute : 0;
  }
};

// The share of a statistic's spread within which values tie. It allows for rounding that the user
// has already done, as in centring decimal scores.
constexpr double kTiedShareOfSpread = 1e-10;

// Whole numbers below 2^53 add up without error, so any tolerance below 1 tells them apart.
constexpr Ties kWholeTies{0, 0.25};

inline bool is_exactly_whole(double value) {
  return std::abs(value) < 0x1p53 && value == std::trunc(value);
}

}  // namespace exactable
