#pragma once

// A walk is a plan for filling in a table one step at a time, which several engines share. A step
// settles a cell if no later step can change it.

#include <vector>

#include "fit/fit.h"
#include "lattice/lattice.h"

namespace exactable {

// A fiber laid out to be filled in step by step. Its cells are those of the fit's support,
// numbered in visiting order. Step t picks the multiple of move t, and so settles the cells that
// no later move touches.
struct Walk {
  Indices cells;  // the fiber's number for each
  // Of independent cells that follow the fiber's law once their totals are fixed.
  std::vector<double> means;
  std::vector<double> variances;
  Constraints constraints;
  Indices basis_rows;
  Constraints basis;  // the constraints in those rows
  Lattice lattice;    // with an origin near the means
};

// The work that lay_out() and a look-ahead over it take.
double layout_work(const Fiber& fiber, const Fit& fit);

// Throws EmptyFiber if the constraints have no integer solution.
Walk lay_out(const Fiber& fiber, const Fit& fit);

}  // namespace exactable
