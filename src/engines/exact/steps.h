#pragma once

// A walk (lattice/walk.h) as a dynamic programme. Step t picks z, the multiple of its move. The
// state holds, for each unsettled cell that an earlier move touched, its change from the origin.
// That is all that the later steps can see. A guard is a quantity that must not go negative.

#include <cstdint>
#include <utility>
#include <vector>

#include "engines/problem.h"

namespace exactable {

// constant + sum(coefficient * state[slot]) + slope * z.
struct LinearForm {
  std::int64_t constant = 0;
  std::vector<std::pair<std::size_t, std::int64_t>> terms;
  std::int64_t slope = 0;

  std::int64_t at_zero(const std::int32_t* state) const {
    std::int64_t value = constant;
    for (const auto& [slot, coefficient] : terms) value += coefficient * state[slot];
    return value;
  }
};

struct StateStep {
  Indices cells;                   // that it settles, by the fiber's numbers
  std::vector<LinearForm> guards;  // must be at least 0: first those cells, then totals left
  std::vector<LinearForm> next;    // the next state
};

struct StateSteps {
  Table origin;  // right in the cells that no step settles, and 0 in the others
  std::vector<StateStep> steps;
  std::vector<double> dimensions;  // of the states before each step
};

StateSteps state_steps(const TableProblem& problem);

}  // namespace exactable
