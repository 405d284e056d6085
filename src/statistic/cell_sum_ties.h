#pragma once

// Decides when two values of a built-in statistic tie.

#include <vector>

#include "fit/fit.h"
#include "statistic/statistic.h"

namespace exactable {

// A sum over the cells as a statistic of a fiber, with the ties that its spread and its rounding
// error call for. `parameters` are the expected counts, or the scores of a linear statistic.
Statistic cell_sum_statistic(CellSum::Kind kind, const std::vector<double>& parameters,
                             const Fiber& fiber, const Fit& fit, LaneLevel lanes);

}  // namespace exactable
