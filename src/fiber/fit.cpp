#include "fiber/fit.h"

#include <algorithm>
#include <cmath>
#include <optional>

#include "core/checkpoint.h"
#include "core/refusal.h"
#include "fiber/binary.h"
#include "fiber/decomposable.h"
#include "fiber/face.h"
#include "fiber/precision.h"
#include "fiber/rank.h"
#include "fiber/strata.h"

namespace exactable {
namespace {

using Means = std::vector<double>;

double tolerance(double total) { return 1e-11 + 1e-13 * std::abs(total); }

// The allowed cells that lie in no empty margin.
Indices open_cells(const Fiber& fiber) {
  const std::vector<bool> bounding = fiber.constraints.nonnegative_rows();
  return which(fiber.cells(), [&](std::size_t cell) {
    const auto column = fiber.constraints.column(cell);
    return fiber.odds[cell] > 0 && std::none_of(column.begin(), column.end(), [&](auto entry) {
             return bounding[entry.row] && fiber.totals[entry.row] <= 0;
           });
  });
}

// Sets the means in a row to its total. Returns whether they were there already.
bool scale_row(Span<Constraints::Entry> row, double total, Means& means) {
  long double sum = 0;
  for (const auto& entry : row) sum += means[entry.row];
  const auto factor = static_cast<double>(total / sum);
  for (const auto& entry : row) means[entry.row] *= factor;
  return std::abs(sum - total) <= tolerance(total);
}

// Iterative proportional scaling, for 0/1 constraints. It converges geometrically unless the
// estimate is on the boundary, so it gives up after a modest number of sweeps.
std::optional<Means> scale_proportionally(const Constraints& constraints,
                                          const std::vector<double>& totals, Means means) {
  const auto entries = constraints.entries();
  if (std::any_of(entries.begin(), entries.end(), [](auto entry) { return entry.value != 1; })) {
    return std::nullopt;
  }
  const Constraints by_row = constraints.transposed();
  for (int sweep = 0; sweep < 300; ++sweep) {
    checkpoint();
    bool settled = true;
    for (std::size_t row = 0; row < totals.size(); ++row) {
      settled = scale_row(by_row.column(row), totals[row], means) && settled;
    }
    if (settled) return means;
  }
  return std::nullopt;
}

// The largest step of 1, 1/2, 1/4, ... along `direction` that lowers sum(means) - theta'b enough.
double step_length(const Means& means, const std::vector<double>& direction) {
  double step = 1;
  for (const double change : direction) step = std::min(step, 30 / std::abs(change));
  for (;; step /= 2) {
    double surplus = 0;
    for (std::size_t cell = 0; cell < means.size(); ++cell) {
      const double change = step * direction[cell];
      surplus += means[cell] * (std::expm1(change) - change - 0.9 * change * direction[cell]);
    }
    if (!(surplus > 0) || step < 1e-300) return step;
  }
}

// Damped Newton steps on the log-likelihood, for any constraints. They converge only if the
// estimate is interior.
std::optional<Means> maximize_likelihood(const Constraints& all, const std::vector<double>& totals,
                                         Means means, int iterations) {
  const Indices rows = pivots_of(all).rows;
  const Constraints constraints = all.with_rows(rows);
  std::vector<double> direction(means.size());
  double last_decrement = INFINITY;
  for (int iteration = 0; iteration < iterations; ++iteration) {
    checkpoint();
    std::vector<double> shortfall = constraints.times(means);
    for (std::size_t i = 0; i < rows.size(); ++i) shortfall[i] = totals[rows[i]] - shortfall[i];
    const std::vector<double> theta = solve_covariance(constraints, means, shortfall);
    double decrement = 0;
    for (std::size_t cell = 0; cell < means.size(); ++cell) {
      direction[cell] = constraints.dot(cell, theta.data());
      decrement += means[cell] * direction[cell] * direction[cell];
    }
    if (!std::isfinite(decrement)) break;
    const double step = step_length(means, direction);
    for (std::size_t cell = 0; cell < means.size(); ++cell) {
      means[cell] = std::max(means[cell] * std::exp(step * direction[cell]), 1e-300);
    }
    // Done, or down to rounding error.
    const bool stalled = decrement < 1e-10 && decrement > 0.9 * last_decrement;
    if (decrement < 1e-22 || stalled) return means;
    last_decrement = decrement;
  }
  return std::nullopt;
}

// Newton's method sees only independent rows, so it cannot tell when the others disagree.
bool meets_totals(const Constraints& constraints, const Means& means,
                  const std::vector<double>& totals) {
  const std::vector<double> met = constraints.times(means);
  return std::equal(met.begin(), met.end(), totals.begin(),
                    [](double a, double b) { return std::abs(a - b) < 1e3 * tolerance(b); });
}

// On cells that may not all be in the face, Newton's method gets a trial only where it is cheap.
std::optional<Means> fit_means(const Fiber& fiber, const Indices& cells, bool is_face) {
  const Constraints constraints = fiber.constraints.with_cells(cells);
  const Means odds = subset(fiber.odds, cells);
  if (auto means = scale_proportionally(constraints, fiber.totals, odds)) return means;
  if (is_face) return maximize_likelihood(constraints, fiber.totals, odds, 1000);
  if (strata_of(constraints).width() > 200) return std::nullopt;
  std::optional<Means> means = maximize_likelihood(constraints, fiber.totals, odds, 40);
  if (means && !meets_totals(constraints, *means, fiber.totals)) return std::nullopt;
  return means;
}

}  // namespace

Fit fit_model(const Fiber& fiber) {
  if (fiber.is_incidence()) return fit_incidence(fiber);
  Fit fit;
  fit.means.assign(fiber.cells(), 0);
  fit.support = open_cells(fiber);
  const auto cliques = fiber.perfect_sequence();

  // Positive means with the right totals show that no other cell is fitted as 0. A tiny mean may be
  // one that is on its way there, so it proves nothing.
  std::optional<Means> means = fit_means(fiber, fit.support, false);
  const auto tiny = [](double mean) { return !(mean > 1e-6); };
  if (!means || (!cliques && std::any_of(means->begin(), means->end(), tiny))) {
    fit.support = facial_set(fiber, fit.support);
    means = fit_means(fiber, fit.support, true);
  }
  if (fit.support.empty()) {
    const auto nonzero = [](double total) { return total != 0; };
    if (std::any_of(fiber.totals.begin(), fiber.totals.end(), nonzero)) fit.obstacle = kNoTable;
    return fit;
  }
  if (!means) {
    throw Refusal("The fit of `model` did not converge. Rescale extreme `odds` or constraints.");
  }

  for (std::size_t i = 0; i < fit.support.size(); ++i) fit.means[fit.support[i]] = (*means)[i];
  fit.df = fit.support.size() - (cliques ? decomposable_rank(fiber, *cliques)
                                         : rank_of(fiber.constraints.with_cells(fit.support)));
  return fit;
}

}  // namespace exactable
