#pragma once

namespace exactable {

// log(x!) for real x > -1. Unlike std::lgamma it sets no global, so threads may call it.
double log_factorial(double x);

}  // namespace exactable
