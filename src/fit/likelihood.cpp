#include "fit/likelihood.h"

#include <algorithm>
#include <cmath>

#include "fit/precision.h"
#include "fit/rank.h"
#include "numeric/compensated_sum.h"
#include "run/checkpoint.h"

namespace exactable {
namespace {

using Means = std::vector<double>;

constexpr double kLogNegligible = -30;

// Sets the means in a row to its total. Returns their relative change.
double scale_row(Span<Constraints::Entry> row, double total, Means& means) {
  if (row.size() == 0) return 0;
  CompensatedSum sum;
  for (const auto& entry : row) sum += means[entry.row];
  const double factor = total / sum.value();
  for (const auto& entry : row) means[entry.row] *= factor;
  return std::isfinite(factor) ? std::abs(factor - 1) : INFINITY;
}

// What the means lack of the totals. Subtracting whole counts first keeps a small cell's part
// from being lost beside a large one's.
std::vector<double> shortfall_of(const Fiber& fiber, const Indices& cells, const Means& means) {
  Means gaps(fiber.cells());
  if (fiber.observed) {
    gaps.assign(fiber.observed->begin(), fiber.observed->end());
    for (std::size_t i = 0; i < cells.size(); ++i) gaps[cells[i]] -= means[i];
    return fiber.constraints.times(gaps);
  }
  for (std::size_t i = 0; i < cells.size(); ++i) gaps[cells[i]] = std::round(means[i]);
  const std::vector<double> whole = fiber.constraints.times(gaps);
  for (std::size_t i = 0; i < cells.size(); ++i) gaps[cells[i]] -= means[i];
  std::vector<double> shortfall = fiber.constraints.times(gaps);
  for (std::size_t row = 0; row < whole.size(); ++row) {
    shortfall[row] += fiber.totals[row] - whole[row];
  }
  return shortfall;
}

// The largest step of 1, 1/2, 1/4, ... along `direction` that lowers sum(means) - theta'b enough.
// A mean changes by at most e^30 a step, but freely while it is negligible.
double step_length(const Means& means, const Means& logs, const std::vector<double>& direction) {
  double step = 1;
  for (std::size_t cell = 0; cell < logs.size(); ++cell) {
    const double depth = std::max(kLogNegligible - logs[cell], 0.0);
    if (depth > 0 && direction[cell] <= 0) continue;
    step = std::min(step, (30 + depth) / std::abs(direction[cell]));
  }
  for (;; step /= 2) {
    double surplus = 0;
    for (std::size_t cell = 0; cell < means.size(); ++cell) {
      const double change = step * direction[cell];
      const double gain =
          change > 30 ? std::exp(logs[cell] + change) : means[cell] * (std::expm1(change) - change);
      surplus += gain - 0.9 * means[cell] * change * direction[cell];
    }
    if (!(surplus > 0) || step < 1e-300) return step;
  }
}

}  // namespace

// It converges geometrically unless the estimate is on the boundary, so it gives up early.
Estimate scale_proportionally(const Fiber& fiber, const Indices& cells) {
  constexpr int kSweeps = 400;
  Estimate estimate{subset(fiber.odds, cells), subset(fiber.odds, cells), {}};
  const Constraints by_row = fiber.constraints.with_cells(cells).transposed();
  const auto entries = by_row.entries();
  if (std::any_of(entries.begin(), entries.end(), [](auto entry) { return entry.value != 1; })) {
    return estimate;
  }
  double change = INFINITY;
  for (int sweep = 0; sweep < kSweeps && change > 1e-14; ++sweep) {
    checkpoint();
    change = 0;
    for (std::size_t row = 0; row < fiber.totals.size(); ++row) {
      change = std::max(change, scale_row(by_row.column(row), fiber.totals[row], estimate.means));
    }
    if (sweep == kSweeps / 2) estimate.halfway = estimate.means;
  }
  estimate.converged = change < 1e-13;
  estimate.error = 20 * change;  // the sweeps that were not taken, at the slowest rate that passes
  return estimate;
}

Estimate maximize_likelihood(const Fiber& fiber, const Indices& cells, const Means& start,
                             int iterations) {
  const Constraints all = fiber.constraints.with_cells(cells);
  const Indices rows = pivots_of(all).rows;
  const Constraints constraints = all.with_rows(rows);
  Estimate estimate{start, start, std::vector<double>(all.rows())};
  Means& means = estimate.means;
  Means logs;  // which go on where the means would underflow
  for (const double mean : means) logs.push_back(std::log(mean));
  std::vector<double> direction(means.size());
  double last_decrement = INFINITY;
  for (int iteration = 0; iteration < iterations && !estimate.converged; ++iteration) {
    checkpoint();
    const std::vector<double> theta =
        solve_covariance(constraints, means, subset(shortfall_of(fiber, cells, means), rows));
    double decrement = 0;
    estimate.error = 0;
    for (std::size_t cell = 0; cell < means.size(); ++cell) {
      direction[cell] = constraints.dot(cell, theta.data());
      decrement += means[cell] * direction[cell] * direction[cell];
      if (means[cell] > 1e-9) estimate.error = std::max(estimate.error, std::abs(direction[cell]));
    }
    if (!std::isfinite(decrement)) break;
    const double step = step_length(means, logs, direction);
    for (std::size_t i = 0; i < rows.size(); ++i) estimate.parameters[rows[i]] += step * theta[i];
    for (std::size_t cell = 0; cell < means.size(); ++cell) {
      const double change = step * direction[cell];
      logs[cell] += change;
      const bool by_factor = std::abs(change) < 1 && means[cell] > 1e-290;  // the more accurate
      means[cell] = by_factor ? means[cell] * std::exp(change) : std::exp(logs[cell]);
      means[cell] = std::max(means[cell], 1e-300);
    }
    // Done, or down to rounding error.
    const bool stalled = decrement < 1e-10 && decrement > 0.9 * last_decrement;
    estimate.converged = decrement < 1e-26 || stalled;
    last_decrement = decrement;
    if (iteration == iterations / 2) estimate.halfway = means;
  }
  return estimate;
}

}  // namespace exactable
