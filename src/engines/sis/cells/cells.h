#pragma once

#include <memory>

#include "tables/engine.h"

namespace exactable {

// Sequential importance sampling, cell by cell, for any log-affine model.
std::unique_ptr<TableSampler> cellwise_sampler(const TableProblem& problem);

}  // namespace exactable
