#include "fiber/lattice.h"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <utility>

#include "core/checkpoint.h"

namespace exactable {
namespace {

std::int64_t less_multiple(std::int64_t from, std::int64_t multiple, std::int64_t value) {
  std::int64_t result = 0;
  if (__builtin_mul_overflow(multiple, value, &result) ||
      __builtin_sub_overflow(from, result, &result) || result == INT64_MIN) {
    throw LatticeTooCoarse();
  }
  return result;
}

// An integer combination of cells, and its totals.
struct Combination {
  Move cells;
  std::vector<std::int64_t> totals;

  void subtract(std::int64_t multiple, const Combination& other) {
    if (multiple == 0) return;
    cells = minus_multiple(cells, multiple, other.cells);
    for (std::size_t row = 0; row < totals.size(); ++row) {
      if (other.totals[row] == 0) continue;
      totals[row] = less_multiple(totals[row], multiple, other.totals[row]);
    }
  }

  // The row of the smallest nonzero total, if there is one.
  std::optional<std::size_t> best_pivot() const {
    std::optional<std::size_t> best;
    for (std::size_t row = 0; row < totals.size(); ++row) {
      if (totals[row] != 0 && (!best || std::abs(totals[row]) < std::abs(totals[*best]))) {
        best = row;
      }
    }
    return best;
  }
};

// A basis of the totals that some cells can reach. Each element is 0 in earlier pivot rows.
using Basis = std::vector<std::pair<std::size_t, Combination>>;

// Euclid's algorithm in each pivot row. Every step is unimodular, so no solution is lost.
void eliminate(Combination& rest, Basis& basis) {
  for (auto& [row, element] : basis) {
    while (rest.totals[row] != 0) {
      rest.subtract(rest.totals[row] / element.totals[row], element);
      if (rest.totals[row] != 0) std::swap(rest, element);
    }
  }
}

std::optional<std::vector<std::int64_t>> solve(const Basis& basis, std::size_t cells,
                                               const std::vector<double>& totals) {
  Combination rest;
  for (const double total : totals) rest.totals.push_back(-std::llround(total));
  for (const auto& [row, element] : basis) {
    rest.subtract(rest.totals[row] / element.totals[row], element);
  }
  if (rest.best_pivot()) return std::nullopt;
  std::vector<std::int64_t> solution(cells);
  for (const CellChange& change : rest.cells) solution[change.cell] = change.amount;
  return solution;
}

}  // namespace

Move minus_multiple(const Move& from, std::int64_t multiple, const Move& other) {
  Move result;
  result.reserve(from.size() + other.size());
  auto next = from.begin();
  for (const CellChange& change : other) {
    while (next != from.end() && next->cell < change.cell) result.push_back(*next++);
    const std::int64_t own = next != from.end() && next->cell == change.cell ? (next++)->amount : 0;
    const std::int64_t amount = less_multiple(own, multiple, change.amount);
    if (amount != 0) result.push_back({change.cell, amount});
  }
  result.insert(result.end(), next, from.end());
  return result;
}

Lattice echelon_lattice(const Constraints& constraints, const std::vector<double>& totals) {
  Lattice lattice;
  Basis basis;
  for (std::size_t cell = constraints.cells(); cell-- > 0;) {
    checkpoint();
    Combination rest{{{cell, 1}}, std::vector<std::int64_t>(constraints.rows())};
    for (const auto& entry : constraints.column(cell)) rest.totals[entry.row] = entry.value;
    eliminate(rest, basis);
    if (const auto pivot = rest.best_pivot()) {
      basis.emplace_back(*pivot, std::move(rest));
      continue;
    }
    Move move = std::move(rest.cells);
    // Later moves whose lead cells this one touches can shorten it.
    for (auto later = lattice.moves.rbegin(); later != lattice.moves.rend(); ++later) {
      const CellChange lead = later->front();
      if (std::abs(lead.amount) == 1) continue;
      const auto shared = std::find_if(
          move.begin(), move.end(), [&](const CellChange& own) { return own.cell == lead.cell; });
      if (shared == move.end()) continue;
      const double ratio = static_cast<double>(shared->amount) / static_cast<double>(lead.amount);
      move = minus_multiple(move, std::llround(ratio), *later);
    }
    lattice.moves.push_back(std::move(move));
  }
  std::reverse(lattice.moves.begin(), lattice.moves.end());
  lattice.origin = solve(basis, constraints.cells(), totals);
  return lattice;
}

void center_origin(Lattice& lattice, const std::vector<double>& targets) {
  std::vector<std::int64_t>& origin = *lattice.origin;
  for (const Move& move : lattice.moves) {
    const CellChange lead = move.front();
    const double excess = static_cast<double>(origin[lead.cell]) - targets[lead.cell];
    const std::int64_t multiple = std::llround(excess / static_cast<double>(lead.amount));
    for (const CellChange& change : move) {
      origin[change.cell] = less_multiple(origin[change.cell], multiple, change.amount);
    }
  }
}

}  // namespace exactable
