#include "engines/sis/binary/plan.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>

#include "run/checkpoint.h"

namespace exactable {
namespace {

constexpr double kForced = 1e25;  // the weight of a row that needs every column left
constexpr double kMostWeights = 5e7;

// The lines that the sampler has to fill, with the columns in its order.
class OpenLines {
 public:
  Indices rows;
  Indices columns;
  Table row_sums;
  Table column_sums;
  bool regular = true;  // no cell among them is closed, or has odds

  OpenLines(const TableProblem& problem, const ColumnScheme& scheme, ColumnPlan& plan)
      : problem_(problem), scheme_(scheme), height_(problem.fiber.hierarchy->dim[0]) {
    std::array<Table, 2> sums{problem.fiber.margin(0), problem.fiber.margin(1)};
    for (std::size_t cell = 0; scheme.reduces && cell < problem.fiber.cells(); ++cell) {
      if (problem.fit.means[cell] < 1) continue;
      plan.fixed_ones.emplace_back(cell % height_, cell / height_);
      --sums[0][cell % height_];
      --sums[1][cell / height_];
    }
    const Table& across = sums[scheme.by_rows ? 1 : 0];
    const Table& down = sums[scheme.by_rows ? 0 : 1];
    rows = which(across.size(), [&](std::size_t i) { return across[i] > 0; });
    columns = which(down.size(), [&](std::size_t j) { return down[j] > 0; });
    std::stable_sort(columns.begin(), columns.end(), [&](auto a, auto b) {
      return scheme.increasing ? down[a] < down[b] : down[a] > down[b];
    });
    row_sums = subset(across, rows);
    column_sums = subset(down, columns);
    for (std::size_t j = 0; j < columns.size() && regular; ++j) {
      for (std::size_t i = 0; i < rows.size(); ++i) regular = regular && odds(i, j) == 1;
    }
  }

  // 0 in a closed cell.
  double odds(std::size_t i, std::size_t j) const {
    const double mean = problem_.fit.means[cell(i, j)];
    return scheme_.reduces && (mean == 0 || mean == 1) ? 0 : problem_.fiber.odds[cell(i, j)];
  }

  double mean(std::size_t i, std::size_t j) const { return problem_.fit.means[cell(i, j)]; }

 private:
  std::size_t cell(std::size_t i, std::size_t j) const {
    return scheme_.by_rows ? columns[j] + height_ * rows[i] : rows[i] + height_ * columns[j];
  }

  const TableProblem& problem_;
  const ColumnScheme& scheme_;
  std::size_t height_;
};

// Sums over the columns after the current one.
struct Later {
  double total = 0;
  double squares = 0;
  double variance = 0;  // of their cells under the fit
};

// One row's view of the later columns: how many are open to it, and the ratios e[r - 1] / e[r] of
// the elementary symmetric polynomials in their odds. Ratios stay in range where e would not.
struct RowOutlook {
  double open = 0;
  std::vector<double> ratios;

  void include(double odds) {
    ++open;
    for (auto r = static_cast<std::size_t>(std::min<double>(open, ratios.size() - 1)); r > 0; --r) {
      ratios[r] = (1 + odds * ratios[r - 1]) / (1 / ratios[r] + odds);
    }
  }
};

double row_weight(RowWeights kind, double left, const RowOutlook& row, const Later& later) {
  if (left == 0) return 0;
  if (kind == RowWeights::kBlanchet) {
    const double gamma =
        later.total > 0 ? (later.squares - later.total) / (2 * later.total * later.total) : 0;
    return left * std::exp(2 * gamma * left);
  }
  if (left > row.open) return INFINITY;
  if (kind == RowWeights::kChen) return left / (row.open + 1 - left);
  // Were the rows independent, each would have e[r] ways to finish. The second factor is the change
  // in the chance that they then meet the column sums, by a normal approximation.
  return row.ratios[static_cast<std::size_t>(left)] *
         std::exp(-std::min(left / std::max(later.variance, 1.0), 200.0));
}

// Centres finite weights on 1, and keeps them well within the range of floats.
std::vector<float> in_float_range(const std::vector<double>& weights) {
  double least = INFINITY;
  double most = 0;
  for (const double weight : weights) {
    if (weight == 0 || std::isinf(weight)) continue;
    least = std::min(least, weight);
    most = std::max(most, weight);
  }
  const double scale = most > 0 ? 1 / (std::sqrt(least) * std::sqrt(most)) : 1;
  std::vector<float> result;
  result.reserve(weights.size());
  for (const double weight : weights) {
    const double scaled = weight == 0 ? 0 : std::clamp(weight * scale, 1e-10, 1e10);
    result.push_back(static_cast<float>(std::isinf(weight) ? kForced : scaled));
  }
  return result;
}

// Rows share one set of weights, unless odds or closed cells tell them apart.
void set_weights(const OpenLines& lines, RowWeights kind, ColumnPlan& plan) {
  const std::size_t rows = lines.rows.size();
  const std::int32_t fullest = *std::max_element(lines.row_sums.begin(), lines.row_sums.end());
  std::vector<RowOutlook> outlooks(lines.regular ? 1 : rows);
  for (std::size_t i = 0, offset = 0; i < outlooks.size(); offset += outlooks[i++].ratios.size()) {
    outlooks[i].ratios.assign((lines.regular ? fullest : lines.row_sums[i]) + 1, INFINITY);
    outlooks[i].ratios[0] = 0;
    if (!lines.regular) plan.offsets.push_back(static_cast<std::int32_t>(offset));
  }
  // The fit of so many parameters overstates each log odds by a factor n / (n - 1).
  const double shrink = 1 - 1.0 / lines.columns.size();
  Later later;
  for (std::size_t j = lines.columns.size(); j-- > 0;) {
    checkpoint();
    std::vector<double> weights;
    for (std::size_t i = 0; i < outlooks.size(); ++i) {
      const bool open = lines.odds(i, j) > 0;
      const double odds = kind == RowWeights::kFittedOdds && open
                              ? std::pow(lines.mean(i, j) / (1 - lines.mean(i, j)), shrink)
                              : lines.odds(i, j);
      for (std::size_t left = 0; left < outlooks[i].ratios.size(); ++left) {
        weights.push_back(open ? odds * row_weight(kind, left, outlooks[i], later) : 0);
      }
      if (open) outlooks[i].include(odds);
    }
    plan.columns[j].weights = in_float_range(weights);
    const double sum = lines.column_sums[j];
    later = {later.total + sum, later.squares + sum * sum, later.variance};
    for (std::size_t i = 0; i < rows; ++i)
      later.variance += lines.mean(i, j) * (1 - lines.mean(i, j));
  }
}

void set_capacities(const OpenLines& lines, ColumnPlan& plan) {
  Table fullest = lines.row_sums;
  std::sort(fullest.begin(), fullest.end(), std::greater<>());
  std::partial_sum(fullest.begin(), fullest.end(), fullest.begin());
  Table capacity(fullest.size());
  for (std::size_t j = lines.columns.size(); j-- > 0;) {
    for (std::size_t i = 0; i < capacity.size() && plan.columns[j].capacity.empty(); ++i) {
      if (std::min(fullest[i], capacity.back()) > capacity[i]) plan.columns[j].capacity = capacity;
    }
    for (std::size_t i = 0; i < capacity.size(); ++i) {
      capacity[i] += std::min(lines.column_sums[j], static_cast<std::int32_t>(i + 1));
    }
  }
}

// Batcher's odd-even merge sort, whose comparisons are the same in every lane.
void set_comparisons(std::uint32_t count, ColumnPlan& plan) {
  for (std::uint32_t run = 1; run < count; run *= 2) {
    for (std::uint32_t gap = run; gap > 0; gap /= 2) {
      for (std::uint32_t start = gap % run; start + gap < count; start += 2 * gap) {
        for (std::uint32_t i = start; i < start + gap && i + gap < count; ++i) {
          if (i / (2 * run) == (i + gap) / (2 * run)) plan.comparisons.emplace_back(i, i + gap);
        }
      }
    }
  }
}

}  // namespace

std::optional<ColumnPlan> plan_columns(const TableProblem& problem, const ColumnScheme& scheme) {
  ColumnPlan plan;
  plan.by_rows = scheme.by_rows;
  const OpenLines lines(problem, scheme, plan);
  if (lines.rows.empty()) return plan;
  const auto rows = static_cast<double>(lines.rows.size());
  const double ones = std::accumulate(lines.row_sums.begin(), lines.row_sums.end(), 0.0);
  const double fullest = *std::max_element(lines.row_sums.begin(), lines.row_sums.end());
  plan.largest_sum = *std::max_element(lines.column_sums.begin(), lines.column_sums.end());
  const double weights = (lines.regular ? fullest : ones + rows) * lines.columns.size();
  if (weights > kMostWeights || rows > 1e5 || rows * plan.largest_sum > 1e8) {
    return std::nullopt;
  }

  plan.rows = lines.rows;
  while ((std::size_t{1} << plan.number_bits) < lines.rows.size()) ++plan.number_bits;
  for (std::size_t i = 0; i < lines.rows.size(); ++i) {
    plan.keys.push_back(lines.row_sums[i] << plan.number_bits | static_cast<std::int32_t>(i));
  }
  for (std::size_t j = 0; j < lines.columns.size(); ++j) {
    plan.columns.push_back({lines.columns[j], lines.column_sums[j], {}, {}});
  }
  set_weights(lines, scheme.weights, plan);
  if (!scheme.dead_ends) {
    set_capacities(lines, plan);
    set_comparisons(static_cast<std::uint32_t>(lines.rows.size()), plan);
  }
  for (const PlannedColumn& column : plan.columns) {
    plan.work += 3 + rows * (lines.regular ? 0.9 : 1.3) + 0.06 * column.sum * (rows - column.sum) +
                 (column.capacity.empty() ? 0 : 0.04 * plan.comparisons.size());
  }
  return plan;
}

}  // namespace exactable
