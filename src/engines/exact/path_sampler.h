#pragma once

#include <memory>

#include "core/meter.h"
#include "tables/engine.h"

namespace exactable {

// Exact draws, as random paths through the fiber's network. It keeps no reference to `problem`.
std::unique_ptr<TableSampler> path_sampler(const TableProblem& problem, Meter& meter);

}  // namespace exactable
