#include "lattice/lattice.h"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <utility>

#include "run/checkpoint.h"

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

void subtract_from(std::vector<std::int64_t>& from, std::int64_t multiple, const Move& vector) {
  for (const CellChange& change : vector) {
    from[change.cell] = less_multiple(from[change.cell], multiple, change.amount);
  }
}

std::int64_t amount_at(const Move& vector, std::size_t place) {
  const auto found = std::lower_bound(vector.begin(), vector.end(), CellChange{place, INT64_MIN});
  return found != vector.end() && found->cell == place ? found->amount : 0;
}

// An integer combination of cells, and its totals by row.
struct Combination {
  Move cells;
  Move totals;

  void subtract(std::int64_t multiple, const Combination& other) {
    if (multiple == 0) return;
    cells = minus_multiple(cells, multiple, other.cells);
    totals = minus_multiple(totals, multiple, other.totals);
  }
};

// A basis of the totals that some cells can reach. Each element is 0 in earlier pivot rows.
class Basis {
 public:
  explicit Basis(const Constraints& constraints)
      : element_of_(constraints.rows(), kNone), uses_(constraints.rows()) {
    for (const auto& entry : constraints.entries()) ++uses_[entry.row];
  }

  // Euclid's algorithm in each pivot row. Every step is unimodular, so no solution is lost.
  void eliminate(Combination& rest) {
    for (std::size_t i = first_met(rest); i != kNone; i = first_met(rest)) {
      auto& [row, element] = elements_[i];
      rest.subtract(amount_at(rest.totals, row) / amount_at(element.totals, row), element);
      if (amount_at(rest.totals, row) != 0) std::swap(rest, element);
    }
  }

  // The smallest total keeps the numbers small, and a short row keeps the elements sparse.
  void add(Combination rest) {
    const auto cost = [&](CellChange x) { return std::pair(std::abs(x.amount), uses_[x.cell]); };
    const auto cheaper = [&](CellChange a, CellChange b) { return cost(a) < cost(b); };
    const std::size_t row = std::min_element(rest.totals.begin(), rest.totals.end(), cheaper)->cell;
    element_of_[row] = elements_.size();
    elements_.emplace_back(row, std::move(rest));
  }

  std::optional<std::vector<std::int64_t>> solve(std::size_t cells,
                                                 const std::vector<double>& totals) const {
    std::vector<std::int64_t> solution(cells);
    std::vector<std::int64_t> left(totals.begin(), totals.end());
    for (const auto& [row, element] : elements_) {
      const std::int64_t multiple = left[row] / amount_at(element.totals, row);
      subtract_from(left, multiple, element.totals);
      subtract_from(solution, -multiple, element.cells);
    }
    if (std::any_of(left.begin(), left.end(), [](auto x) { return x != 0; })) return std::nullopt;
    return solution;
  }

 private:
  static constexpr std::size_t kNone = SIZE_MAX;

  std::size_t first_met(const Combination& rest) const {
    std::size_t first = kNone;
    for (const CellChange& total : rest.totals) first = std::min(first, element_of_[total.cell]);
    return first;
  }

  std::vector<std::pair<std::size_t, Combination>> elements_;  // with their pivot rows
  Indices element_of_;
  Indices uses_;
};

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

Lattice echelon_lattice(const Constraints& constraints, const std::vector<double>& totals,
                        const std::optional<Table>& known) {
  Lattice lattice;
  Basis basis(constraints);
  std::vector<Move> coarse;  // the moves whose lead cell changes by more than 1
  for (std::size_t cell = constraints.cells(); cell-- > 0;) {
    checkpoint();
    Combination rest{{{cell, 1}}, {}};
    for (const auto& entry : constraints.column(cell))
      rest.totals.push_back({entry.row, entry.value});
    std::sort(rest.totals.begin(), rest.totals.end());
    basis.eliminate(rest);
    if (!rest.totals.empty()) {
      basis.add(std::move(rest));
      continue;
    }
    Move move = std::move(rest.cells);
    // Later moves whose lead cells this one touches can shorten it.
    for (auto later = coarse.rbegin(); later != coarse.rend(); ++later) {
      const CellChange lead = later->front();
      const std::int64_t multiple = std::llround(static_cast<double>(amount_at(move, lead.cell)) /
                                                 static_cast<double>(lead.amount));
      if (multiple != 0) move = minus_multiple(move, multiple, *later);
    }
    if (std::abs(move.front().amount) > 1) coarse.push_back(move);
    lattice.moves.push_back(std::move(move));
  }
  std::reverse(lattice.moves.begin(), lattice.moves.end());
  lattice.origin = known ? std::vector<std::int64_t>(known->begin(), known->end())
                         : basis.solve(constraints.cells(), totals);
  return lattice;
}

void center_origin(Lattice& lattice, const std::vector<double>& targets) {
  std::vector<std::int64_t> origin = *lattice.origin;
  for (const Move& move : lattice.moves) {
    const CellChange lead = move.front();
    const double excess = static_cast<double>(origin[lead.cell]) - targets[lead.cell];
    subtract_from(origin, std::llround(excess / static_cast<double>(lead.amount)), move);
  }
  // Long moves can throw the other cells far out, and the samplers' floats would then cancel.
  const auto farthest = [&](const std::vector<std::int64_t>& point) {
    double distance = 0;
    for (std::size_t k = 0; k < point.size(); ++k) {
      distance = std::max(distance, std::abs(static_cast<double>(point[k]) - targets[k]));
    }
    return distance;
  };
  if (farthest(origin) <= farthest(*lattice.origin) + 100) lattice.origin = std::move(origin);
}

}  // namespace exactable
