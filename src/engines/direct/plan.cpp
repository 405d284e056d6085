#include "engines/direct/plan.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace exactable {
namespace {

class PlanBuilder {
 public:
  PlanBuilder(std::size_t cells, std::int32_t total) : means_(cells) {
    plan_.total = total;
    means_[0] = total;
  }

  // Drops empty rows and columns, and puts the largest last, where they need no draws.
  void add(Split split) {
    auto& rows = split.rows;
    auto& columns = split.columns;
    rows = subset(rows, which(rows.size(), [&](std::size_t i) { return means_[rows[i]] > 0; }));
    columns = subset(columns, which(columns.size(), [&](auto j) { return columns[j].total > 0; }));
    if (rows.empty()) return;
    std::stable_sort(rows.begin(), rows.end(),
                     [&](auto a, auto b) { return means_[a] < means_[b]; });
    std::stable_sort(columns.begin(), columns.end(),
                     [](auto a, auto b) { return a.total < b.total; });
    for (const Split::Column& column : columns) split.total += column.total;

    for (const std::size_t row : rows) {
      const double share = std::exchange(means_[row], 0) / split.total;
      for (const Split::Column& column : columns) {
        const double mean = means_[row + column.offset] = share * column.total;
        const bool drawn = &column != &columns.back() && row != rows.back();
        plan_.work += drawn ? 2 + std::min(std::sqrt(mean), 8.0) : 0.2;
      }
    }
    plan_.draws += rows.size() * (columns.size() - 1);
    plan_.most_columns = std::max(plan_.most_columns, columns.size());
    plan_.splits.push_back(std::move(split));
  }

  DirectPlan finish() { return std::move(plan_); }

 private:
  DirectPlan plan_;
  std::vector<double> means_;  // of the table so far
};

}  // namespace

DirectPlan plan_direct(const TableProblem& problem, const std::vector<Clique>& cliques) {
  const Hierarchy& model = *problem.fiber.hierarchy;
  const std::vector<double>& totals = problem.fiber.totals;
  double total = 0;
  for (std::size_t row = 0; row < model.first_row(1); ++row) total += totals[row];
  PlanBuilder planner(problem.fiber.cells(), static_cast<std::int32_t>(total));

  Indices reached;
  for (const Clique& clique : cliques) {
    const Indices& margin = model.margins[clique.margin];
    const Indices added = without(margin, clique.separator);
    const Indices row_offsets = model.offsets(without(reached, clique.separator));
    const Indices column_offsets = model.offsets(added);
    const std::size_t first_row = model.first_row(clique.margin);
    for (const std::size_t slice : model.offsets(clique.separator)) {
      Split split;
      for (const std::size_t offset : row_offsets) split.rows.push_back(slice + offset);
      for (const std::size_t offset : column_offsets) {
        const double column_total = totals[first_row + model.level_of(slice + offset, margin)];
        split.columns.push_back({offset, static_cast<std::int32_t>(column_total)});
      }
      planner.add(std::move(split));
    }
    reached.insert(reached.end(), added.begin(), added.end());
  }

  const Indices unmodelled = without(first_indices(model.dim.size()), reached);
  if (!unmodelled.empty()) {
    Split split{model.offsets(reached), {}, 0, true};
    for (const std::size_t offset : model.offsets(unmodelled)) split.columns.push_back({offset, 1});
    planner.add(std::move(split));
  }
  return planner.finish();
}

}  // namespace exactable
