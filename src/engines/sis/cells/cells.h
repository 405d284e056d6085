#pragma once

// The proposal that serves any model: it fills a table a few cells at a time. See plan.h.

#include <memory>
#include <optional>

#include "engines/table_sampler.h"

namespace exactable {

// `widening` spreads the proposal out, from 0 for not at all. Without one, a pilot run picks it.
std::unique_ptr<TableSampler> cellwise_sampler(const TableProblem& problem,
                                               std::optional<float> widening);

}  // namespace exactable
