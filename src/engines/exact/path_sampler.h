#pragma once

// Independent, unweighted draws from any fiber that is small enough to sum.

#include <memory>

#include "engines/table_sampler.h"
#include "run/meter.h"

namespace exactable {

// Exact draws, as random paths through the fiber's network. It keeps no reference to `problem`.
std::unique_ptr<TableSampler> path_sampler(const TableProblem& problem, Meter& meter);

}  // namespace exactable
