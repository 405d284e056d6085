#include "fit/fit.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "fiber/decomposable.h"
#include "fit/face.h"
#include "fit/incidence.h"
#include "fit/likelihood.h"
#include "fit/rank.h"
#include "fit/strata.h"
#include "numeric/refusal.h"

namespace exactable {
namespace {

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

bool has_count(const Fiber& fiber, std::size_t cell) {
  return fiber.observed && (*fiber.observed)[cell] > 0;
}

// Newton's method takes over where scaling fails, unless it would be slow and may be `spared`.
Estimate estimate_on(const Fiber& fiber, const Indices& cells, int iterations, bool spared) {
  Estimate scaled = scale_proportionally(fiber, cells);
  if (scaled.converged) return scaled;
  if (spared && strata_of(fiber.constraints.with_cells(cells)).width() > 200) return scaled;
  const auto usable = [](double mean) { return mean > 1e-200 && mean < 1e200; };
  const bool warm = std::all_of(scaled.means.begin(), scaled.means.end(), usable);
  return maximize_likelihood(fiber, cells, warm ? scaled.means : subset(fiber.odds, cells),
                             iterations);
}

// Cells that are all positive in one solution, with the estimate that showed it.
struct Positives {
  Indices cells;
  Estimate estimate;
  std::vector<double> hint;  // see facial_set()
};

// Means on their way to 0 keep sinking, so each round drops those and tries the rest. What this
// finds is proven, and only saves facial_set() work.
Positives many_positives(const Fiber& fiber, Indices cells) {
  const Indices counted = which(fiber.cells(), [&](auto cell) { return has_count(fiber, cell); });
  if (fiber.observed && counted.size() == cells.size()) return {counted, {}, {}};
  std::vector<double> hint;
  for (int round = 0; round < 5 && cells.size() > counted.size(); ++round) {
    const bool spared = round < 3;
    Estimate estimate = estimate_on(fiber, cells, 40, spared);
    if (confirms_positive(fiber, cells, estimate.means)) return {cells, std::move(estimate), hint};
    if (hint.empty()) hint = estimate.parameters;
    const Indices steady = which(cells.size(), [&](std::size_t i) {
      const double least = estimate.converged ? 0 : 0.7 * estimate.halfway[i];
      return has_count(fiber, cells[i]) || estimate.means[i] > std::max(least, 1e-9);
    });
    if (steady.size() == cells.size() && !spared) break;
    if (steady.size() == cells.size()) round = 2;
    cells = subset(cells, steady);
  }
  return {counted, {}, hint};
}

}  // namespace

Fit fit_model(const Fiber& fiber) {
  if (fiber.is_incidence()) return fit_incidence(fiber);
  Fit fit;
  fit.means.assign(fiber.cells(), 0);
  fit.support = open_cells(fiber);
  const auto cliques = fiber.perfect_sequence();

  // A decomposable model is positive wherever its margins are.
  Estimate estimate;
  if (!cliques) {
    Positives known = many_positives(fiber, fit.support);
    fit.support = facial_set(fiber, fit.support, known.cells, known.hint);
    if (fit.support == known.cells) estimate = std::move(known.estimate);
  }
  if (fit.support.empty()) {
    const auto nonzero = [](double total) { return total != 0; };
    if (std::any_of(fiber.totals.begin(), fiber.totals.end(), nonzero)) fit.obstacle = kNoTable;
    return fit;
  }
  if (!estimate.converged) estimate = estimate_on(fiber, fit.support, 1000, false);
  if (!estimate.converged) {
    throw Refusal("The fit of `model` did not converge. Rescale extreme `odds` or constraints.");
  }

  for (std::size_t i = 0; i < fit.support.size(); ++i) {
    fit.means[fit.support[i]] = std::max(estimate.means[i], 1e-300);
  }
  fit.error = std::min(estimate.error, 1e-8);
  fit.df = fit.support.size() - (cliques ? decomposable_rank(fiber, *cliques)
                                         : rank_of(fiber.constraints.with_cells(fit.support)));
  return fit;
}

}  // namespace exactable
