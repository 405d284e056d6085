#pragma once

// The proposal for sparse two-way tables under the uniform law.

#include <memory>

#include "engines/table_sampler.h"

namespace exactable {

// An importance sampler of uniform two-way tables, column by column or row by row. It weighs each
// column by Jerdee, Kirkley and Newman's (2022) estimate of the ways to finish the table. Its cost
// grows with the square of the sums, so it returns nothing where they are large.
std::unique_ptr<TableSampler> effective_columns_sampler(const TableProblem& problem, bool by_rows);

}  // namespace exactable
