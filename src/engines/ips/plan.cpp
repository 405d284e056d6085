#include "engines/ips/plan.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "fit/rank.h"

namespace exactable {
namespace {

constexpr double kLargestExactFloat = 1U << 24U;

// `entries` has an element for each cell.
void add_row(IpsPlan& plan, const std::vector<double>& entries, double total) {
  const double largest = *std::max_element(entries.begin(), entries.end());
  if (largest == 0) return;
  if (std::max(total, largest) > kLargestExactFloat) {
    throw Refusal(
        "`method = \"ips\"` adds one count at a time, and the totals of `x` are past its limit of "
        "2^24. Use `method = \"sis\"`.");
  }
  plan.by_row.add_column();
  for (std::size_t k = 0; k < entries.size(); ++k) {
    if (entries[k] != 0) plan.by_row.add_entry(k, static_cast<std::int32_t>(entries[k]));
  }
  plan.totals.push_back(static_cast<float>(total));
  plan.largest.push_back(static_cast<float>(largest));
}

// A decomposable model's margins go in the order of a perfect sequence. Scaling to each in turn
// then builds the product of cliques over separators, the rational MLE (Mano, Theorem 2.8).
Indices scaling_order(const Fiber& fiber) {
  const auto cliques = fiber.perfect_sequence();
  if (!cliques) return first_indices(fiber.constraints.rows());
  Indices rows;
  for (const Clique& clique : *cliques) {
    const std::size_t end = fiber.hierarchy->first_row(clique.margin + 1);
    for (std::size_t row = fiber.hierarchy->first_row(clique.margin); row < end; ++row) {
      rows.push_back(row);
    }
  }
  return rows;
}

double work_per_sweep(const IpsPlan& plan) {
  double work = 0;
  for (std::size_t row = 0; row < plan.totals.size(); ++row) {
    work += (plan.largest[row] == 1 ? 0.07 : 0.4) * (2.0 + plan.by_row.column(row).size());
  }
  return work;
}

}  // namespace

bool fixes_the_total(const TableProblem& problem) {
  if (problem.fiber.hierarchy) return true;
  const Indices& cells = problem.fit.support;
  Constraints by_row = problem.fiber.constraints.with_cells(cells).transposed();
  by_row.add_column();
  for (std::size_t k = 0; k < cells.size(); ++k) by_row.add_entry(k, 1);
  return rank_of(by_row.transposed()) == cells.size() - problem.fit.df;
}

IpsPlan plan_ips(const TableProblem& problem) {
  const Fiber& fiber = problem.fiber;
  IpsPlan plan;
  plan.cells = problem.fit.support;
  const Constraints by_row = fiber.constraints.with_cells(plan.cells).transposed();
  const std::vector<double> means = subset(problem.fit.means, plan.cells);
  const double observations = std::round(std::accumulate(means.begin(), means.end(), 0.0));
  for (const double mean : means) plan.means.push_back(static_cast<float>(std::max(mean, 1e-25)));
  plan.by_row = Constraints(plan.cells.size());
  if (plan.cells.empty()) return plan;

  for (const std::size_t row : scaling_order(fiber)) {
    std::vector<double> entries(plan.cells.size());
    for (const auto& entry : by_row.column(row)) entries[entry.row] = entry.value;
    const double least = *std::min_element(entries.begin(), entries.end());
    const double shift = least == 1 && fiber.hierarchy ? 0 : least;
    for (double& entry : entries) entry -= shift;
    const double total = fiber.totals[row] - shift * observations;
    add_row(plan, entries, total);
    // The complement of a row of scores speeds up scaling, and bounds the sum from below.
    const double most = *std::max_element(entries.begin(), entries.end());
    for (double& entry : entries) entry = most - entry;
    if (most > 1) add_row(plan, entries, most * observations - total);
  }
  if (!fiber.hierarchy) add_row(plan, std::vector<double>(plan.cells.size(), 1), observations);

  plan.observations = static_cast<std::int32_t>(observations);
  plan.rational = fiber.perfect_sequence().has_value();
  plan.weighted = problem.options.weighted;
  plan.tolerance =
      static_cast<float>(problem.options.ips_tolerance * fiber.constraints.rows() +
                         1e-6 * std::accumulate(plan.totals.begin(), plan.totals.end(), 0.0));
  // The paper allows 1,000 sweeps. Weights correct for any fit, so they can do with far fewer.
  plan.most_sweeps = plan.rational ? 1 : plan.weighted ? 30 : 1000;
  plan.work = work_per_sweep(plan) * plan.observations * (2 + std::sqrt(plan.most_sweeps));
  return plan;
}

}  // namespace exactable
