#pragma once

// The proposals for a 0/1 matrix with fixed margins, which fill it a column at a time. See plan.h.

#include <memory>

#include "engines/table_sampler.h"

namespace exactable {

// How many schemes are worth trying. It is 1 if the controls name one.
std::size_t column_schemes(const TableProblem& problem);

// Nothing, if that scheme does not suit the margins.
std::unique_ptr<TableSampler> column_sampler(const TableProblem& problem, std::size_t scheme);

}  // namespace exactable
