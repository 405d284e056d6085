#pragma once

// A running sum that also keeps its rounding errors (Knuth's two-sum). It does what `long double`
// would, were that not a plain double on Apple's chips and slow software on other ARM ones.

#include <cmath>

namespace exactable {

class CompensatedSum {
 public:
  explicit CompensatedSum(double start = 0) : sum_(start) {}

  void operator+=(double term) {
    const double next = sum_ + term;
    const double taken = next - sum_;
    error_ += (sum_ - (next - taken)) + (term - taken);
    sum_ = next;
  }

  // An infinite sum has no error to speak of.
  double value() const { return std::isnan(error_) ? sum_ : sum_ + error_; }

 private:
  double sum_;
  double error_ = 0;
};

}  // namespace exactable
