#pragma once

// Linear algebra on the covariance of the totals A u, for independent cells u. It serves Newton's
// method, and the normal approximation that guides the samplers.

#include <cstddef>
#include <vector>

#include "fiber/constraints.h"

namespace exactable {

// The inverse S of the covariance of some totals. Rows can come and go, so that it need hold only
// those in use. Vectors have an element for every row, but only the held ones are read or written.
class Precision {
 public:
  explicit Precision(std::size_t rows) : slots_(rows, kAbsent) {}

  // Of all the totals of independent cells. A must have independent rows.
  Precision(const Constraints& constraints, const std::vector<double>& variances);

  const Indices& rows() const { return rows_; }
  bool holds(std::size_t row) const { return slots_[row] != kAbsent; }

  // Adds a total that is independent of the others.
  void hold(std::size_t row, double variance);

  // Conditions on a total, and forgets it.
  void release(std::size_t row);

  // product = S x.
  void multiply(const std::vector<double>& x, std::vector<double>& product) const;
  void multiply(Span<Constraints::Entry> x, std::vector<double>& product) const;

  // S += scale * s s'.
  void add_outer(double scale, const std::vector<double>& s);

 private:
  static constexpr std::size_t kAbsent = SIZE_MAX;

  void scatter(const double* by_slot, std::vector<double>& by_row) const;

  Indices rows_;   // by slot
  Indices slots_;  // by row
  std::vector<std::vector<double>> inverse_;
};

// Solves A diag(variances) A' x = by_row, where A has independent rows. NaN if that fails.
std::vector<double> solve_covariance(const Constraints& constraints,
                                     const std::vector<double>& variances,
                                     const std::vector<double>& by_row);

}  // namespace exactable
