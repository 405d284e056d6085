#include "fit/face.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "fit/rank.h"
#include "fit/rational_basis.h"
#include "numeric/random.h"
#include "run/checkpoint.h"

namespace exactable {
namespace {

using Integer = boost::multiprecision::number<boost::multiprecision::cpp_int_backend<>,
                                              boost::multiprecision::et_off>;

// Finds the candidate columns that are positive in some x with M x = 0, where x >= 0 on the
// candidates, takes any sign on the `free` columns, and is 0 elsewhere.
//
// The simplex method looks for an x that reaches a positive floor on every candidate. Where a basic
// column cannot be raised to its floor, its row of the tableau is nonnegative and adds up to 0. The
// columns that this row meets are then 0 in every x, so they leave, and the search goes on.
class KernelSupport {
 public:
  KernelSupport(const Constraints& matrix, const Indices& free, Indices candidates,
                const std::vector<double>& hint = {})
      : matrix_(matrix),
        by_row_(matrix.transposed()),
        basis_(matrix),
        candidates_(std::move(candidates)),
        floors_(matrix.cells()),
        excess_(matrix.rows()) {
    for (const std::size_t column : free) basis_.adopt(column, false);
    if (!hint.empty()) follow(hint);
    Random random;  // uneven floors make ties in the ratio test rare
    for (const std::size_t column : candidates_) {
      basis_.adopt(column, true);
      floors_[column] = 1 + static_cast<std::int64_t>(random.below(1000));
    }
    add_floors(candidates_, -1);
  }

  Indices find() {
    for (bool changed = true; changed;) {
      changed = false;
      for (std::size_t slot = 0; slot < excess_.size(); ++slot) {
        for (std::size_t steps = 0; excess_[slot].sign() < 0; ++steps) {
          raise(slot, steps > kPatience);
          changed = true;
        }
      }
    }
    return subset(candidates_,
                  which(candidates_.size(), [&](auto i) { return floors_[candidates_[i]] > 0; }));
  }

 private:
  // The steepest column is quick in practice. After this many steps, Bland's rule of taking the
  // first makes sure that the search ends.
  static constexpr std::size_t kPatience = 200;

  // A combination of the rows that is 0 on the free columns and nowhere positive rules out the
  // columns where it is negative. Its weights on the slots that no free column took decide the
  // rest.
  void follow(const std::vector<double>& hint) {
    std::vector<Rational> weights(matrix_.rows());
    for (std::size_t slot = 0; slot < weights.size(); ++slot) {
      if (basis_.cell_in(slot) || !(std::abs(hint[slot]) < 1e30)) continue;
      const Rational weight(Integer(std::round(std::ldexp(hint[slot], 50))));
      for (const auto& [row, share] : basis_.shares_of(slot)) weights[row] += weight * share;
    }
    Indices undecided;
    for (const std::size_t column : candidates_) {
      checkpoint();
      Rational sum;
      for (const auto& entry : matrix_.column(column)) sum += weights[entry.row] * entry.value;
      if (sum.sign() > 0) return;
      if (sum.is_zero()) undecided.push_back(column);
    }
    candidates_ = std::move(undecided);
  }

  void add_floors(const Indices& columns, std::int64_t sign) {
    RationalVector terms;
    for (const std::size_t column : columns) {
      for (const auto& entry : matrix_.column(column)) {
        terms.push_back({entry.row, sign * floors_[column] * entry.value});
      }
    }
    for (const auto& [slot, amount] : basis_.express(summed_by_index(std::move(terms)))) {
      excess_[slot] += amount;
    }
  }

  // Scaled to whole numbers, which are far cheaper to add.
  RationalVector tableau_row(std::size_t slot) {
    const RationalVector shares = basis_.shares_of(slot);
    Integer scale = 1;
    for (const RationalEntry& share : shares) scale = lcm(scale, Integer(denominator(share.value)));
    RationalVector terms;
    for (const auto& [row, share] : shares) {
      checkpoint();
      const Integer whole = numerator(share) * (scale / denominator(share));
      for (const auto& entry : by_row_.column(row)) {
        if (floors_[entry.row] > 0) terms.push_back({entry.row, Rational(whole * entry.value)});
      }
    }
    return summed_by_index(std::move(terms));
  }

  void raise(std::size_t slot, bool takes_first) {
    const RationalVector row = tableau_row(slot);
    const RationalEntry* entering = nullptr;
    for (const RationalEntry& entry : row) {
      if (entry.value.sign() >= 0) continue;
      if (entering == nullptr || (!takes_first && entry.value < entering->value)) entering = &entry;
    }
    if (entering != nullptr) {
      enter(entering->index, slot);
      return;
    }
    Indices leaving;
    for (const RationalEntry& entry : row) leaving.push_back(entry.index);
    add_floors(leaving, 1);
    for (const std::size_t column : leaving) floors_[column] = 0;
  }

  // Grows a column until `wanting` reaches its floor, or another slot is down to its own.
  void enter(std::size_t cell, std::size_t wanting) {
    const RationalVector column = basis_.express(cell);
    std::size_t leaving = wanting;
    Rational step = excess_[wanting] / *element_at(column, wanting);
    for (const auto& [slot, amount] : column) {
      if (amount.sign() < 0 || excess_[slot].sign() < 0) continue;
      const Rational room = excess_[slot] / amount;
      const bool sooner = leaving != wanting && basis_.cell_in(slot) < basis_.cell_in(leaving);
      if (room > step || (room == step && !sooner)) continue;
      leaving = slot;
      step = room;
    }
    for (const auto& [slot, amount] : column) excess_[slot] -= step * amount;
    excess_[leaving] = step;
    basis_.exchange(leaving, cell, column);
  }

  const Constraints& matrix_;
  Constraints by_row_;
  RationalBasis basis_;
  Indices candidates_;
  std::vector<std::int64_t> floors_;  // 0 for a column that is no candidate, or has left
  std::vector<Rational> excess_;      // of each slot's column over its floor
};

// Cells that can take a correction come first. Their own order keeps the algebra sparse.
Indices sturdiest_first(const std::vector<double>& means) {
  Indices order = first_indices(means.size());
  std::stable_sort(order.begin(), order.end(), [&](std::size_t a, std::size_t b) {
    return std::min(means[a], 1e-3) > std::min(means[b], 1e-3);
  });
  return order;
}

}  // namespace

std::optional<std::size_t> unbounded_cell(const Fiber& fiber) {
  const std::vector<bool> bounding = fiber.constraints.nonnegative_rows();
  Indices suspects;
  for (const std::size_t cell : fiber.allowed_cells()) {
    const auto column = fiber.constraints.column(cell);
    if (std::none_of(column.begin(), column.end(), [&](auto e) { return bounding[e.row]; })) {
      suspects.push_back(cell);
    }
  }
  if (suspects.empty()) return std::nullopt;
  const Indices ray = KernelSupport(fiber.constraints, {}, suspects).find();
  return ray.empty() ? std::nullopt : std::optional(ray.front());
}

// The means are rounded up to a fine grid, and a basis of cells makes up what the totals then lack.
bool confirms_positive(const Fiber& fiber, const Indices& cells, const std::vector<double>& means) {
  constexpr int kBits = 70;
  if (!std::all_of(means.begin(), means.end(), [](double m) { return m >= 0 && m < 1e30; })) {
    return false;
  }
  const Constraints& constraints = fiber.constraints;
  const auto on_grid = [&](std::size_t i) {
    return Integer(std::floor(std::ldexp(means[i], kBits))) + 1;
  };
  std::vector<Integer> lacking(constraints.rows());
  const auto add = [&](std::size_t cell, const Integer& amount) {
    for (const auto& entry : constraints.column(cell)) lacking[entry.row] += amount * entry.value;
  };
  // A total can be too large for a double to hold exactly, but not if it was given as one.
  for (std::size_t cell = 0; fiber.observed && cell < fiber.cells(); ++cell) {
    if ((*fiber.observed)[cell] > 0) add(cell, Integer((*fiber.observed)[cell]) << kBits);
  }
  for (std::size_t row = 0; !fiber.observed && row < lacking.size(); ++row) {
    lacking[row] = Integer(std::ldexp(fiber.totals[row], kBits));
  }
  for (std::size_t i = 0; i < cells.size(); ++i) add(cells[i], -on_grid(i));

  Indices order = sturdiest_first(means);
  order = subset(order, pivots_of(constraints.with_cells(subset(cells, order))).cells);
  const Constraints pivots = constraints.with_cells(subset(cells, order));
  RationalBasis basis(pivots);
  const std::vector<Rational> correction = basis.solve_once({lacking.begin(), lacking.end()});
  for (std::size_t slot = 0; slot < correction.size(); ++slot) {
    const std::optional<std::size_t> cell = basis.cell_in(slot);
    if (cell ? correction[slot] <= Rational(-on_grid(order[*cell])) : !correction[slot].is_zero())
      return false;
  }
  return true;
}

// From a solution, its positive cells may move either way and the others only up.
Indices facial_set(const Fiber& fiber, const Indices& cells, const Indices& known,
                   const std::vector<double>& hint) {
  Indices candidates;
  std::set_difference(cells.begin(), cells.end(), known.begin(), known.end(),
                      std::back_inserter(candidates));
  Constraints matrix = fiber.constraints;
  if (known.empty()) {
    // With no solution to start from, solve A u = b t. One with t > 0 must exist.
    candidates.push_back(matrix.cells());
    matrix.add_column();
    for (std::size_t row = 0; row < matrix.rows(); ++row) {
      const auto total = static_cast<std::int32_t>(fiber.totals[row]);
      if (total != 0) matrix.add_entry(row, -total);
    }
  }
  if (candidates.empty()) return known;
  Indices face = KernelSupport(matrix, known, candidates, hint).find();
  if (known.empty()) {
    if (face.empty() || face.back() != fiber.cells()) return {};
    face.pop_back();
  }
  face.insert(face.end(), known.begin(), known.end());
  std::sort(face.begin(), face.end());
  return face;
}

}  // namespace exactable
