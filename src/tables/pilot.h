#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "tables/engine.h"

namespace exactable {

// Tries a proposal at each setting in turn on a short run, while that helps, and returns the best.
// The pilot has a random stream of its own, so the choice does not bias the run proper.
std::unique_ptr<TableSampler> best_on_pilot(
    const TableProblem& problem, const std::vector<float>& settings,
    const std::function<std::unique_ptr<TableSampler>(float)>& make_sampler);

}  // namespace exactable
