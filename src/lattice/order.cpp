#include "lattice/order.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "fit/precision.h"
#include "fit/rank.h"
#include "fit/strata.h"
#include "run/checkpoint.h"

namespace exactable {
namespace {

// Comparing floats keeps the fit's rounding error from reordering equal sizes.
Indices smallest_first(const std::vector<double>& sizes) {
  Indices order = first_indices(sizes.size());
  std::stable_sort(order.begin(), order.end(), [&](auto a, auto b) {
    return static_cast<float>(sizes[a]) < static_cast<float>(sizes[b]);
  });
  return order;
}

// Cholesky's factorisation of the cells' conditional covariance, with the smallest pivot first.
// A cell's variance given the totals and the cells before it is variance * (1 - leverage).
Indices greedy_order(const Constraints& constraints, std::vector<double> variances) {
  Indices waiting = smallest_first(variances);
  if (waiting.empty()) return waiting;
  // The order is only advice, so extreme variances give way to a well-conditioned matrix.
  const double largest = variances[waiting.back()];
  for (double& variance : variances) variance = std::max(variance, 1e-5 * largest);
  Precision precision(constraints, variances);
  std::vector<double> s(constraints.rows());
  std::vector<double> freedom(variances.size());
  Indices cells_left(constraints.rows());
  for (const std::size_t cell : waiting) {
    precision.multiply(constraints.column(cell), s);
    freedom[cell] = 1 - variances[cell] * constraints.dot(cell, s.data());
    for (const auto& entry : constraints.column(cell)) ++cells_left[entry.row];
  }

  Indices order;
  const auto visit = [&](std::size_t cell) {
    order.push_back(cell);
    for (const auto& entry : constraints.column(cell)) {
      if (--cells_left[entry.row] == 0) precision.release(entry.row);
    }
  };
  for (;;) {
    checkpoint();
    const auto settled = std::stable_partition(waiting.begin(), waiting.end(),
                                               [&](auto cell) { return freedom[cell] > 1e-8; });
    std::for_each(settled, waiting.end(), visit);
    waiting.erase(settled, waiting.end());
    if (waiting.empty()) return order;

    // Near ties go to the smaller cell, which comes first in `waiting`.
    const auto next = std::min_element(waiting.begin(), waiting.end(), [&](auto a, auto b) {
      return variances[a] * freedom[a] < 0.9999 * variances[b] * freedom[b];
    });
    const std::size_t chosen = *next;
    waiting.erase(next);
    precision.multiply(constraints.column(chosen), s);
    const double scale = variances[chosen] / freedom[chosen];
    precision.add_outer(scale, s);
    for (const std::size_t cell : waiting) {
      freedom[cell] -= variances[cell] * scale * std::pow(constraints.dot(cell, s.data()), 2);
    }
    visit(chosen);
  }
}

// Independent rows of the constraints on some cells, among those that are not left out.
Constraints local_basis(const Constraints& constraints, const Indices& cells,
                        const std::vector<bool>& left_out) {
  std::map<std::size_t, std::size_t> numbers;
  for (const std::size_t cell : cells) {
    for (const auto& entry : constraints.column(cell)) {
      if (!left_out[entry.row]) numbers.emplace(entry.row, numbers.size());
    }
  }
  Constraints local(numbers.size());
  for (const std::size_t cell : cells) {
    local.add_column();
    for (const auto& entry : constraints.column(cell)) {
      if (!left_out[entry.row]) local.add_entry(numbers[entry.row], entry.value);
    }
  }
  return local.with_rows(pivots_of(local).rows);
}

}  // namespace

Indices visiting_order(const Constraints& constraints, const std::vector<double>& variances) {
  const Strata strata = strata_of(constraints);
  std::vector<double> sizes(strata.cells.size());
  std::size_t rows_left = 0;
  for (std::size_t i = 0; i < sizes.size(); ++i) {
    for (const std::size_t cell : strata.cells[i]) sizes[i] += std::sqrt(variances[cell]);
    rows_left += strata.rows[i];
  }
  Indices order;
  const auto visit = [&](const Indices& cells, const std::vector<bool>& left_out) {
    const Constraints basis = local_basis(constraints, cells, left_out);
    for (const std::size_t i : greedy_order(basis, subset(variances, cells))) {
      order.push_back(cells[i]);
    }
  };
  // The last few strata are ordered together, under the shared constraints too.
  Indices last;
  for (const std::size_t i : smallest_first(sizes)) {
    rows_left -= strata.rows[i];
    if (rows_left >= strata.ample_rows()) {
      visit(strata.cells[i], strata.shared);
    } else {
      last.insert(last.end(), strata.cells[i].begin(), strata.cells[i].end());
    }
  }
  visit(last, std::vector<bool>(constraints.rows()));
  return order;
}

}  // namespace exactable
