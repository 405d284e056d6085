#include "lattice/walk.h"

#include <algorithm>
#include <cmath>

#include "fit/precision.h"
#include "fit/rank.h"
#include "fit/strata.h"
#include "lattice/order.h"
#include "run/checkpoint.h"

namespace exactable {
namespace {

std::vector<double> variances_of(std::vector<double> means, Law law) {
  for (double& mean : means) mean = variance_under(law, mean);
  return means;
}

// Barvinok and Hartigan's (2010) typical table: the means of the geometric cells of greatest
// entropy. Newton steps from a real solution keep the totals, so a rough answer serves.
std::vector<double> typical_table(const Constraints& basis, const std::vector<double>& odds,
                                  std::vector<double> means) {
  for (int iteration = 0; iteration < 50; ++iteration) {
    checkpoint();
    const std::vector<double> variances = variances_of(means, Law::kUniform);
    std::vector<double> change(means.size());
    for (std::size_t k = 0; k < means.size(); ++k) {
      change[k] = variances[k] * (std::log1p(1 / means[k]) + std::log(odds[k]));
    }
    const std::vector<double> theta = solve_covariance(basis, variances, basis.times(change));
    if (std::isnan(theta.front())) break;
    double largest = 0;
    for (std::size_t k = 0; k < means.size(); ++k) {
      change[k] -= variances[k] * basis.dot(k, theta.data());
      largest = std::max({largest, -change[k] / means[k], change[k] / (4 * means[k])});
    }
    if (!(largest > 1e-4)) break;
    const double step = std::min(1.0, 0.7 / largest);
    for (std::size_t k = 0; k < means.size(); ++k) means[k] += step * change[k];
  }
  return means;
}

}  // namespace

double layout_work(const Fiber& fiber, const Fit& fit) {
  const Constraints constraints = fiber.constraints.with_cells(fit.support);
  const Strata strata = strata_of(constraints);
  const auto cells = static_cast<double>(constraints.cells());
  const double entries_per_cell = static_cast<double>(constraints.entries().size()) / (1 + cells);
  const double rank = cells - static_cast<double>(fit.df);
  double work = 0;
  for (std::size_t i = 0; i < strata.cells.size(); ++i) {
    const auto size = static_cast<double>(strata.cells[i].size());
    const double rows = std::min(rank, static_cast<double>(strata.rows[i] + strata.shared_rows));
    work += size * (2000 + 0.25 * rows * rows + 2 * size * entries_per_cell);
  }
  return work;
}

Walk lay_out(const Fiber& fiber, const Fit& fit) {
  fit.demand_a_table();
  Walk walk;
  const Constraints unordered = fiber.constraints.with_cells(fit.support);
  walk.basis_rows = pivots_of(unordered).rows;
  const Constraints basis = unordered.with_rows(walk.basis_rows);
  std::vector<double> means = subset(fit.means, fit.support);
  // The means only guide the walk, so they may be kept within the range of floats.
  for (double& mean : means) mean = std::max(mean, 1e-7);
  if (fiber.law == Law::kUniform && fit.df > 0) {
    means = typical_table(basis, subset(fiber.odds, fit.support), means);
    for (double& mean : means) mean = std::max(mean, 1e-7);
  }

  const Indices order = visiting_order(unordered, variances_of(means, fiber.law));
  walk.cells = subset(fit.support, order);
  walk.means = subset(means, order);
  walk.variances = variances_of(walk.means, fiber.law);
  walk.constraints = unordered.with_cells(order);
  walk.basis = basis.with_cells(order);
  std::optional<Table> known;
  if (fiber.observed) known = subset(*fiber.observed, walk.cells);
  walk.lattice = echelon_lattice(walk.basis, subset(fiber.totals, walk.basis_rows), known);
  if (!walk.lattice.origin) throw EmptyFiber();
  center_origin(walk.lattice, walk.means);
  return walk;
}

}  // namespace exactable
