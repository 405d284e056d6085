#include "engines/engine.h"

#include <utility>

#include "engines/common/as_sampler.h"

namespace exactable {

// A chain's mixing is judged by a statistic, so it gets one even where the job has none.
Sampler TableEngine::sampler_of(SharedSampler tables, const TableProblem& problem,
                                const Statistic* statistic) const {
  const bool keeps = problem.options.keeps_tables;
  TableOutput output{std::nullopt, keeps ? problem.fiber.shown_cells() : 0};
  if (statistic != nullptr) {
    output.statistic = *statistic;
  } else if (tables->kind() == DrawKind::kChain) {
    output.statistic = arbitrary_statistic(problem);
  }
  Sampler sampler = as_sampler(*tables, problem.fiber, output);
  sampler.recipe = {name(), tables->choices, keeps};
  sampler.source = std::move(tables);
  return sampler;
}

}  // namespace exactable
