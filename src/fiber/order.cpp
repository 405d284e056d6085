#include "fiber/order.h"

#include <algorithm>
#include <cmath>

#include "core/checkpoint.h"
#include "fiber/precision.h"

namespace exactable {

// Cholesky's factorisation of the cells' conditional covariance, with the smallest pivot first.
// A cell's variance given the totals and the cells before it is variance * (1 - leverage).
Indices visiting_order(const Constraints& constraints, std::vector<double> variances) {
  Indices waiting = first_indices(variances.size());
  if (waiting.empty()) return waiting;
  // Comparing floats keeps the fit's rounding error from reordering equal cells.
  std::stable_sort(waiting.begin(), waiting.end(), [&](auto a, auto b) {
    return static_cast<float>(variances[a]) < static_cast<float>(variances[b]);
  });
  // The order is only advice, so extreme variances give way to a well-conditioned matrix.
  const double largest = variances[waiting.back()];
  for (double& variance : variances) variance = std::max(variance, 1e-5 * largest);
  Precision precision(constraints, variances);
  std::vector<double> freedom(variances.size());
  for (const std::size_t cell : waiting) {
    const std::vector<double> s = precision.times_column(constraints.column(cell));
    freedom[cell] = 1 - variances[cell] * constraints.dot(cell, s.data());
  }

  Indices order;
  for (;;) {
    checkpoint();
    const auto settled = std::stable_partition(waiting.begin(), waiting.end(),
                                               [&](auto cell) { return freedom[cell] > 1e-8; });
    order.insert(order.end(), settled, waiting.end());
    waiting.erase(settled, waiting.end());
    if (waiting.empty()) return order;

    // Near ties go to the smaller cell, which comes first in `waiting`.
    const auto next = std::min_element(waiting.begin(), waiting.end(), [&](auto a, auto b) {
      return variances[a] * freedom[a] < 0.9999 * variances[b] * freedom[b];
    });
    const std::size_t chosen = *next;
    order.push_back(chosen);
    waiting.erase(next);
    const std::vector<double> s = precision.times_column(constraints.column(chosen));
    const double scale = variances[chosen] / freedom[chosen];
    precision.add_outer(scale, s);
    for (const std::size_t cell : waiting) {
      freedom[cell] -= variances[cell] * scale * std::pow(constraints.dot(cell, s.data()), 2);
    }
  }
}

}  // namespace exactable
