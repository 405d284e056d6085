#pragma once

#include <cstddef>
#include <vector>

#include "fiber/constraints.h"

namespace exactable {

// The inverse S of the covariance A diag(variances) A' of the totals, when the cells are
// independent. A must have independent rows, and the cells with a variance must span them.
class Precision {
 public:
  Precision(const Constraints& constraints, const std::vector<double>& variances);

  std::vector<double> times(const std::vector<double>& by_row) const;
  std::vector<double> times_column(Span<Constraints::Entry> column) const;

  // S += scale * s s'.
  void add_outer(double scale, const std::vector<double>& s);

 private:
  std::size_t size_;
  std::vector<double> inverse_;
};

// Solves A diag(variances) A' x = by_row.
std::vector<double> solve_covariance(const Constraints& constraints,
                                     const std::vector<double>& variances,
                                     const std::vector<double>& by_row);

}  // namespace exactable
