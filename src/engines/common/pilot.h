#pragma once

// Pilot runs: short runs that choose among proposals. They have a random stream of their own, so
// the choice does not bias the run proper.

#include <functional>
#include <memory>
#include <vector>

#include "engines/table_sampler.h"

namespace exactable {

// Tries a proposal at each setting in turn, while that helps, and returns the best.
std::unique_ptr<TableSampler> best_on_pilot(
    const TableProblem& problem, const std::vector<float>& settings,
    const std::function<std::unique_ptr<TableSampler>(float)>& make_sampler);

double work_per_effective_draw(const TableSampler& sampler, const TableProblem& problem);

// Puts first the samplers that take the least work for an effective draw.
void rank_on_pilot(const TableProblem& problem, Samplers& samplers);

}  // namespace exactable
