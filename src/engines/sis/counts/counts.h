#pragma once

// The proposal for sparse tables. It places one count at a time, so empty cells cost no weight.
//
// A constraint with r counts left to place splits the total weight as
//
//   Z(left) = sum(odds[cell] * Z(left less that cell), over its cells) / r.
//
// That holds whichever constraint is taken next. So each step takes the tightest one, and draws one
// of its cells in proportion to a fit to what is left, as Mano does for the whole table. A cell is
// open while all its constraints have counts left.

#include <memory>

#include "engines/table_sampler.h"

namespace exactable {

// How many ways it has to pick a constraint and to refresh the fit.
constexpr std::size_t kCountSchemes = 3;

// There is none unless each constraint is a plain sum of cells, and each cell is in one.
std::unique_ptr<TableSampler> count_sampler(const TableProblem& problem, std::size_t scheme);

}  // namespace exactable
