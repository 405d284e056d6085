#include "engines/exact/steps.h"

#include <algorithm>
#include <map>

#include "fit/rank.h"
#include "lattice/bounds.h"
#include "run/checkpoint.h"

namespace exactable {
namespace {

// The settled and the unsettled cells' columns share a space, and the state ranges over it.
std::vector<double> state_dimensions(const Walk& walk, const std::vector<Indices>& settled_by) {
  Indices order;
  for (const Indices& cells : settled_by) order.insert(order.end(), cells.begin(), cells.end());
  const Indices pivots = pivots_of(walk.basis.with_cells(order)).cells;
  std::vector<double> dimensions;
  std::size_t settled = 0;
  for (std::size_t step = 0; step < settled_by.size(); ++step) {
    const auto rank = std::lower_bound(pivots.begin(), pivots.end(), settled) - pivots.begin();
    dimensions.push_back(static_cast<double>(step + rank) - static_cast<double>(settled));
    settled += settled_by[step].size();
  }
  return dimensions;
}

}  // namespace

StateSteps state_steps(const TableProblem& problem) {
  const Walk& walk = problem.walk();
  const std::vector<Move>& moves = walk.lattice.moves;
  const std::vector<std::int64_t>& origin = *walk.lattice.origin;
  const std::size_t never = moves.size();
  Indices last_step(walk.cells.size(), never);
  for (std::size_t t = 0; t < moves.size(); ++t) {
    for (const CellChange& change : moves[t]) last_step[change.cell] = t;
  }
  StateSteps plan{Table(problem.fiber.cells()), std::vector<StateStep>(moves.size()), {}};
  std::vector<Indices> settled_by(moves.size());
  for (std::size_t k = 0; k < walk.cells.size(); ++k) {
    if (last_step[k] != never) settled_by[last_step[k]].push_back(k);
    if (last_step[k] == never && origin[k] < 0) throw EmptyFiber();
    if (last_step[k] == never) plan.origin[walk.cells[k]] = narrow(static_cast<double>(origin[k]));
  }
  plan.dimensions = state_dimensions(walk, settled_by);

  const Constraints bounds = bounding_rows(walk.constraints);
  const Constraints cells_in = bounds.transposed();
  std::map<std::size_t, LinearForm> pending;  // by cell: its change from the origin
  for (std::size_t t = 0; t < moves.size(); ++t) {
    checkpoint();
    StateStep& step = plan.steps[t];
    for (const CellChange& change : moves[t]) {
      pending[change.cell].slope = narrow(static_cast<double>(change.amount));
    }
    std::map<std::size_t, LinearForm> totals_left;
    for (const std::size_t k : settled_by[t]) {
      step.cells.push_back(walk.cells[k]);
      step.guards.push_back(pending.extract(k).mapped());
      step.guards.back().constant = origin[k];
      for (const auto& entry : bounds.column(k)) {
        totals_left[entry.row].slope -= entry.value * step.guards.back().slope;
      }
    }
    for (auto& [row, left] : totals_left) {
      for (const auto& entry : cells_in.column(row)) {
        if (last_step[entry.row] <= t || last_step[entry.row] == never) continue;
        left.constant += entry.value * origin[entry.row];
        const auto found = pending.find(entry.row);
        if (found == pending.end() || found->second.terms.empty()) continue;
        left.terms.emplace_back(found->second.terms.front().first, entry.value);
      }
      if (left.slope != 0 || !left.terms.empty()) step.guards.push_back(left);
    }
    for (auto& [k, form] : pending) {
      step.next.push_back(form);
      form = {0, {{step.next.size() - 1, 1}}, 0};
    }
  }
  return plan;
}

}  // namespace exactable
