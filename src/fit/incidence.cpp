#include "fit/incidence.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>
#include <set>

#include "numeric/components.h"
#include "run/checkpoint.h"

namespace exactable {
namespace {

std::string gale_ryser_failure(Table rows, const Table& columns) {
  std::sort(rows.begin(), rows.end(), std::greater<>());
  Table reaching(rows.size() + 1);  // how many columns have at least each sum
  for (const std::int32_t sum : columns) ++reaching[std::min<std::size_t>(sum, rows.size())];
  std::partial_sum(reaching.rbegin(), reaching.rend(), reaching.rbegin());
  std::int64_t needed = 0;
  std::int64_t offered = 0;
  for (std::size_t k = 1; k <= rows.size(); ++k) {
    needed += rows[k - 1];
    offered += reaching[k];
    if (needed <= offered) continue;
    return "No 0/1 table has these margins. The Gale-Ryser condition fails: the largest " +
           (k == 1 ? "row needs " : std::to_string(k) + " rows need ") + std::to_string(needed) +
           " ones, and the columns can give only " + std::to_string(offered) + ".";
  }
  return "";
}

// Rows and columns are the nodes of one graph, rows first. An arc leads from a row to a column
// where a 1 could be added, and back where one could be removed.
class Residual {
 public:
  Residual(const Fiber& fiber, Table& table)
      : fiber_(fiber), table_(table), rows_(fiber.hierarchy->dim[0]), nodes_(fiber.totals.size()) {}

  template <class Visit>
  void each_arc(std::size_t node, Visit visit) const {
    const bool is_row = node < rows_;
    for (std::size_t other = is_row ? rows_ : 0; other < (is_row ? nodes_ : rows_); ++other) {
      const std::size_t cell = cell_between(node, other);
      if (is_row ? table_[cell] == 0 && fiber_.odds[cell] > 0 : table_[cell] == 1) visit(other);
    }
  }

  // Gives a column one more 1, along a path to it from a row that is short of its sum.
  bool augment(std::size_t column, Table& short_by) {
    checkpoint();
    Indices queue = which(rows_, [&](std::size_t row) { return short_by[row] > 0; });
    Indices parent(nodes_, nodes_);
    for (const std::size_t row : queue) parent[row] = row;
    std::size_t node = rows_ + column;
    for (std::size_t next = 0; next < queue.size() && parent[node] == nodes_; ++next) {
      each_arc(queue[next], [&](std::size_t other) {
        if (parent[other] != nodes_) return;
        parent[other] = queue[next];
        queue.push_back(other);
      });
    }
    if (parent[node] == nodes_) return false;
    for (; parent[node] != node; node = parent[node]) table_[cell_between(node, parent[node])] ^= 1;
    --short_by[node];
    return true;
  }

  std::vector<std::uint32_t> components() const {
    std::vector<Arc> arcs;
    arcs.reserve(table_.size());
    for (std::size_t node = 0; node < nodes_; ++node) {
      each_arc(node, [&](std::size_t other) { arcs.emplace_back(node, other); });
    }
    return strong_components(nodes_, arcs);
  }

 private:
  std::size_t cell_between(std::size_t a, std::size_t b) const {
    return std::min(a, b) + rows_ * (std::max(a, b) - rows_);
  }

  const Fiber& fiber_;
  Table& table_;
  std::size_t rows_;
  std::size_t nodes_;
};

// Ryser's greedy table, mended where structural zeros get in its way.
std::optional<Table> find_table(const Fiber& fiber) {
  Table short_by = fiber.margin(0);
  const Table columns = fiber.margin(1);
  const std::size_t rows = short_by.size();
  Table table(fiber.cells());
  for (std::size_t j = 0; j < columns.size(); ++j) {
    checkpoint();
    Indices open =
        which(rows, [&](auto i) { return short_by[i] > 0 && fiber.odds[i + rows * j] > 0; });
    std::stable_sort(open.begin(), open.end(),
                     [&](auto a, auto b) { return short_by[a] > short_by[b]; });
    open.resize(std::min<std::size_t>(open.size(), columns[j]));
    for (const std::size_t i : open) {
      table[i + rows * j] = 1;
      --short_by[i];
    }
    for (auto placed = static_cast<std::int32_t>(open.size()); placed < columns[j]; ++placed) {
      if (!Residual(fiber, table).augment(j, short_by)) return std::nullopt;
    }
  }
  return table;
}

// A cell's odds are odds * x[row] * x[column]. Newton steps alternate between rows and columns.
// On entry the means are 0 or 1 in the fixed cells.
void fit_free_cells(const Fiber& fiber, const std::vector<bool>& is_free,
                    std::vector<double>& means) {
  const std::size_t rows = fiber.hierarchy->dim[0];
  const std::size_t nodes = fiber.totals.size();
  std::vector<double> x(nodes, 1);
  int settled = 0;
  for (int pass = 0; pass < 4000 && settled < 2; ++pass) {
    checkpoint();
    std::vector<double> shortfall = fiber.totals;
    std::vector<double> variance(nodes);
    for (std::size_t j = rows, cell = 0; j < nodes; ++j) {
      for (std::size_t i = 0; i < rows; ++i, ++cell) {
        const double odds = fiber.odds[cell] * x[i] * x[j];
        if (is_free[cell]) means[cell] = std::clamp(odds / (1 + odds), 1e-300, 1 - 1e-15);
        const std::size_t node = pass % 2 == 0 ? i : j;
        shortfall[node] -= means[cell];
        variance[node] += means[cell] * (1 - means[cell]);
      }
    }
    ++settled;
    for (std::size_t node = pass % 2 == 0 ? 0 : rows; node < (pass % 2 == 0 ? rows : nodes);
         ++node) {
      if (variance[node] == 0) continue;
      if (std::abs(shortfall[node]) > 1e-11 * (1 + fiber.totals[node])) settled = 0;
      x[node] *= std::exp(std::clamp(shortfall[node] / variance[node], -1.5, 1.5));
    }
  }
}

}  // namespace

Fit fit_incidence(const Fiber& fiber) {
  Fit fit;
  fit.means.assign(fiber.cells(), 0);
  fit.obstacle = gale_ryser_failure(fiber.margin(0), fiber.margin(1));
  if (!fit.obstacle.empty()) return fit;
  fit.some_table = fiber.observed ? fiber.observed : find_table(fiber);
  if (!fit.some_table) {
    fit.obstacle =
        "No 0/1 table has these margins, because of the structural zeros. Without them "
        "the Gale-Ryser condition would hold.";
    return fit;
  }

  // A cell can change exactly when it lies on a cycle.
  const std::size_t rows = fiber.hierarchy->dim[0];
  const std::vector<std::uint32_t> component = Residual(fiber, *fit.some_table).components();
  std::vector<bool> is_free(fiber.cells());
  for (std::size_t j = rows, cell = 0; j < component.size(); ++j) {
    for (std::size_t i = 0; i < rows; ++i, ++cell) {
      is_free[cell] = fiber.odds[cell] > 0 && component[i] == component[j];
      fit.means[cell] = (*fit.some_table)[cell];
      fit.df += is_free[cell] ? 1 : 0;
    }
  }
  fit.df -= component.size() - std::set<std::uint32_t>(component.begin(), component.end()).size();
  fit_free_cells(fiber, is_free, fit.means);
  fit.error = 1e-10;
  fit.support = which(fiber.cells(), [&](std::size_t cell) { return fit.means[cell] > 0; });
  return fit;
}

}  // namespace exactable
