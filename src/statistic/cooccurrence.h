#pragma once

// The statistics that ecologists use on tables of species by sites.

#include <string>

#include "statistic/statistic.h"

namespace exactable {

// "c_score", "s2" or "nodf": a mean, over the pairs of rows of a 0/1 matrix, of a function of the
// two row sums and the number of columns that the rows share.
Statistic cooccurrence_statistic(const std::string& name, const Fiber& fiber, std::size_t rows,
                                 LaneLevel lanes);

}  // namespace exactable
