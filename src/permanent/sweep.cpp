#include "permanent/sweep.h"

#include <algorithm>
#include <cmath>
#include <set>
#include <tuple>

#include "numeric/special.h"

namespace exactable {
namespace {

using Order = std::vector<std::uint32_t>;

// Breadth first, as in Cuthill and McKee's ordering. It moves on to a new component when it must.
Order breadth_first(const SparseMatrix& matrix, const SparseMatrix& by_column,
                    std::uint32_t start) {
  Order order;
  std::vector<bool> seen(matrix.rows.size());
  std::vector<bool> spread(matrix.columns);
  const auto reach = [&](std::uint32_t row) {
    if (!seen[row]) order.push_back(row);
    seen[row] = true;
  };
  reach(start);
  for (std::uint32_t next = 0, unseen = 0; next < seen.size(); ++next) {
    while (next == order.size()) reach(unseen++);
    for (const auto& entry : matrix.rows[order[next]]) {
      if (spread[entry.column]) continue;
      spread[entry.column] = true;
      for (const auto& other : by_column.rows[entry.column]) reach(other.column);
    }
  }
  return order;
}

// Always the row that opens the fewest columns, less those that it closes. Ties go by `hint`.
Order greedy(const SparseMatrix& matrix, const SparseMatrix& by_column, const Order& hint) {
  using Key = std::tuple<bool, std::ptrdiff_t, std::size_t>;  // untouched, growth, place in hint
  std::vector<Key> keys(hint.size());
  for (std::size_t i = 0; i < hint.size(); ++i)
    keys[hint[i]] = {i > 0, matrix.rows[hint[i]].size(), i};
  std::set<Key> waiting(keys.begin(), keys.end());
  std::vector<std::size_t> placed(matrix.columns);
  Order order;
  while (!waiting.empty()) {
    checkpoint();
    order.push_back(hint[std::get<2>(waiting.extract(waiting.begin()).value())]);
    for (const auto& entry : matrix.rows[order.back()]) {
      const auto& sharers = by_column.rows[entry.column];
      const std::size_t count = ++placed[entry.column];
      const int gain = (count == 1 ? 1 : 0) + (count + 1 == sharers.size() ? 1 : 0);
      for (std::size_t k = 0; gain > 0 && k < sharers.size(); ++k) {
        Key& key = keys[sharers[k].column];
        if (waiting.erase(key) == 0) continue;
        key = {false, std::get<1>(key) - gain, std::get<2>(key)};
        waiting.insert(key);
      }
    }
  }
  return order;
}

}  // namespace

Order narrow_order(const SparseMatrix& matrix) {
  const SparseMatrix by_column = matrix.transposed();
  const auto shortest =
      std::min_element(matrix.rows.begin(), matrix.rows.end(),
                       [](const auto& a, const auto& b) { return a.size() < b.size(); });
  auto start = static_cast<std::uint32_t>(shortest - matrix.rows.begin());
  Order best;
  double least = INFINITY;
  for (int end = 0; end < 3; ++end) {
    const Order spread = breadth_first(matrix, by_column, start);
    for (const Order& order : {spread, greedy(matrix, by_column, spread)}) {
      const double edges = Sweep(matrix, order).edges();
      if (!best.empty() && !(edges < least)) continue;
      least = edges;
      best = order;
    }
    start = spread.back();
  }
  return best;
}

Sweep::Sweep(const SparseMatrix& matrix, const Order& order)
    : rows_optional_(matrix.rows.size() > matrix.columns),
      columns_optional_(matrix.rows.size() < matrix.columns) {
  std::vector<std::uint32_t> rows_left(matrix.columns);
  for (const auto& row : matrix.rows) {
    for (const auto& entry : row) ++rows_left[entry.column];
  }
  std::vector<std::uint64_t> bit_of(matrix.columns);
  std::uint64_t open = 0;
  double taken = 0;  // the most open columns that can be
  double states = 1;
  for (const std::uint32_t row : order) {
    Line& line = lines_.emplace_back(Line{row, {}});
    for (const auto& entry : matrix.rows[row]) {
      std::uint64_t& bit = bit_of[entry.column];
      if (bit == 0) open |= bit = ~open & (open + 1);
      if (bit == 0) {
        edges_ = widest_layer_ = INFINITY;
        return;
      }
      line.bits.push_back(bit);
      if (--rows_left[entry.column] == 0) line.closing |= bit;
    }
    open &= ~line.closing;
    const double choices = 1 + 0.5 * static_cast<double>(line.bits.size());
    edges_ += states * choices;
    taken +=
        (line.bits.empty() ? 0 : 1) - (columns_optional_ ? 0 : __builtin_popcountll(line.closing));
    const double width = __builtin_popcountll(open);
    const double k = std::clamp(taken, 0.0, matrix.square() ? width : width / 2);
    const double subsets =
        std::exp(log_factorial(width) - log_factorial(k) - log_factorial(width - k));
    states =
        std::min({states * 2 * choices, subsets * (matrix.square() ? 1 : k + 1), std::exp2(width)});
    widest_layer_ = std::max(widest_layer_, states);
  }
}

}  // namespace exactable
