#include "fiber/walk.h"

#include <algorithm>
#include <cmath>

#include "core/checkpoint.h"
#include "fiber/order.h"
#include "fiber/precision.h"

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
  const auto df = static_cast<double>(fit.df);
  const double rank = static_cast<double>(fit.support.size()) - df;
  const auto entries = static_cast<double>(fiber.constraints.entries().size());
  return rank * rank * rank + df * (0.5 * rank * rank + entries);
}

Walk lay_out(const Fiber& fiber, const Fit& fit) {
  fit.demand_a_table();
  Walk walk;
  const Constraints unordered = fiber.constraints.with_cells(fit.support);
  walk.basis_rows = unordered.pivots().rows;
  const Constraints basis = unordered.with_rows(walk.basis_rows);
  std::vector<double> means = subset(fit.means, fit.support);
  // The means only guide the walk, so they may be kept within the range of floats.
  for (double& mean : means) mean = std::max(mean, 1e-7);
  if (fiber.law == Law::kUniform && fit.df > 0) {
    means = typical_table(basis, subset(fiber.odds, fit.support), means);
    for (double& mean : means) mean = std::max(mean, 1e-7);
  }

  const Indices order = visiting_order(basis, variances_of(means, fiber.law));
  walk.cells = subset(fit.support, order);
  walk.means = subset(means, order);
  walk.variances = variances_of(walk.means, fiber.law);
  walk.constraints = unordered.with_cells(order);
  walk.basis = basis.with_cells(order);
  walk.lattice = echelon_lattice(walk.basis, subset(fiber.totals, walk.basis_rows));
  if (!walk.lattice.origin) throw EmptyFiber();
  center_origin(walk.lattice, walk.means);
  return walk;
}

}  // namespace exactable
