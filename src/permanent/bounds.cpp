#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>
#include <utility>

#include "permanent/nesting.h"
#include "permanent/sweep.h"

namespace exactable {
namespace {

// A row's bound is the sum of its sorted entries times these: (h(k) - h(k - 1)) / e for the
// extended Huber bound.
std::vector<double> bound_coefficients(RowBound bound, std::size_t count) {
  std::vector<double> coefficients(count, 1);
  double h = std::exp(1.0);
  for (std::size_t k = 1; k < count && bound == RowBound::kHuber; ++k) {
    const double step = 1 + 1 / (2 * h) + 3 / (5 * h * h);
    coefficients[k] = step / std::exp(1.0);
    h += step;
  }
  return coefficients;
}

double log_bound_of(const ScaledMatrix& own, const std::vector<double>& coefficients) {
  double log_bound = own.log_scale;
  std::vector<double> values;
  for (const auto& row : own.matrix.rows) {
    values.clear();
    for (const auto& entry : row) values.push_back(entry.value);
    std::sort(values.begin(), values.end(), std::greater<>());
    log_bound +=
        std::log(std::inner_product(values.begin(), values.end(), coefficients.begin(), 0.0));
  }
  return log_bound;
}

// Turns the weights of the edges into cumulative chances, and returns the log of the total weight.
double weigh(std::vector<DeepLayer>& layers) {
  double log_total = 0;
  std::vector<double> after{1};
  for (auto layer = layers.rbegin(); layer != layers.rend(); ++layer) {
    std::vector<double> from(layer->first.size() - 1);
    for (std::size_t node = 0; node < from.size(); ++node) {
      for (std::size_t e = layer->first[node]; e < layer->first[node + 1]; ++e) {
        DeepLayer::Edge& edge = layer->edges[e];
        edge.chance = from[node] += edge.chance * after[edge.to];
      }
    }
    const double largest = *std::max_element(from.begin(), from.end());
    for (double& sum : from) sum /= largest;
    log_total += std::log(largest);
    after = std::move(from);
  }
  return log_total;
}

}  // namespace

NestingBounds::NestingBounds(const SparseMatrix& matrix, RowBound bound)
    : row_order_(narrow_order(matrix)) {
  // Huber's bound is tightest on equal entries, so a 0/1 matrix may be better left half balanced.
  const std::vector<double> coefficients = bound_coefficients(bound, matrix.columns);
  const std::vector<double> factors = balancing_factors(matrix);
  own_ = scaled(matrix, factors);
  for (const double power : {0.5, 0.0}) {
    ScaledMatrix other = scaled(matrix, factors, power);
    if (log_bound_of(other, coefficients) < log_bound_of(own_, coefficients))
      own_ = std::move(other);
  }

  // Columns go in the order that the sweep closes them, so the deep ones keep it narrow.
  std::vector<std::size_t> last_row(matrix.columns);
  for (std::size_t i = 0; i < row_order_.size(); ++i) {
    for (const auto& entry : matrix.rows[row_order_[i]]) last_row[entry.column] = i;
  }
  columns_.resize(matrix.columns);
  std::iota(columns_.begin(), columns_.end(), 0);
  std::stable_sort(columns_.begin(), columns_.end(),
                   [&](auto a, auto b) { return last_row[a] < last_row[b]; });
  std::vector<std::uint32_t> position(matrix.columns);
  for (std::uint32_t j = 0; j < position.size(); ++j) position[columns_[j]] = j;

  for (auto& row : own_.matrix.rows) {
    checkpoint();
    for (auto& entry : row) entry.column = position[entry.column];
    std::sort(row.begin(), row.end(), [](auto a, auto b) { return a.column < b.column; });
    std::vector<double>& bounds = bounds_.emplace_back(row.size() + 1);
    std::vector<double> sorted;
    for (std::size_t k = row.size(); k-- > 0;) {
      if (bound == RowBound::kNaive) {
        bounds[k] = bounds[k + 1] + row[k].value;
        continue;
      }
      sorted.insert(std::upper_bound(sorted.begin(), sorted.end(), row[k].value, std::greater<>()),
                    row[k].value);
      bounds[k] = std::inner_product(sorted.begin(), sorted.end(), coefficients.begin(), 0.0);
    }
  }
}

SparseMatrix NestingBounds::deep_part(std::size_t depth) const {
  SparseMatrix part{{}, depth};
  for (const auto& row : own_.matrix.rows) {
    const auto end =
        std::find_if(row.begin(), row.end(), [&](auto e) { return e.column >= depth; });
    part.rows.emplace_back(row.begin(), end);
  }
  return part;
}

double NestingBounds::edges_at(std::size_t depth) const {
  return Sweep(deep_part(depth), row_order_).edges();
}

NestingPlan NestingBounds::plan(std::size_t depth, Meter& meter) const {
  const SparseMatrix deep = deep_part(depth);
  NestingPlan plan{size(), depth, own_.log_scale, 0, {}, columns_, {}};
  plan.candidates.resize(size() - depth);
  std::vector<std::uint32_t> swept;
  for (const std::uint32_t i : row_order_) {
    const auto& row = own_.matrix.rows[i];
    const double passed = bounds_[i][deep.rows[i].size()];
    if (deep.rows[i].empty()) plan.log_bound += std::log(passed);
    if (!deep.rows[i].empty()) swept.push_back(i);
    for (std::size_t k = deep.rows[i].size(); k < row.size(); ++k) {
      // A row's last entry would weigh infinitely much.
      const double weight = std::clamp(row[k].value / bounds_[i][k + 1], 1e-15, 1e12);
      const double factor = std::max(row[k].value / weight / passed, 1e-30);
      plan.candidates[row[k].column - depth].push_back(
          {i, static_cast<float>(weight), static_cast<float>(factor)});
      plan.work += 0.1;
    }
  }
  plan.work += 12.0 * swept.size() + 0.7 * size();

  const Sweep sweep(deep, swept);
  meter.expect(sweep.edges());
  DeepLayer layer;
  std::size_t nodes = 1;
  const auto edge = [&](std::uint32_t row, std::uint32_t from, std::uint32_t to, std::int32_t k) {
    layer.first.resize(from + 1, static_cast<std::uint32_t>(layer.edges.size()));
    const auto& entries = deep.rows[row];
    if (k == Sweep::kSkip) layer.edges.push_back({to, -1, bounds_[row][entries.size()]});
    if (k != Sweep::kSkip)
      layer.edges.push_back({to, static_cast<std::int32_t>(entries[k].column), entries[k].value});
    meter.spend(0, 1.5 * sizeof(DeepLayer::Edge));
  };
  sweep.run(meter, 8, 8, edge, [&](std::uint32_t row, std::size_t targets) {
    layer.row = row;
    layer.first.resize(std::exchange(nodes, targets) + 1,
                       static_cast<std::uint32_t>(layer.edges.size()));
    plan.layers.push_back(std::exchange(layer, {}));
  });
  plan.log_bound += weigh(plan.layers);
  return plan;
}

}  // namespace exactable
