#pragma once

// Exact counts and uniform draws of all the matrices with given row and column sums.

#include <memory>

#include "engines/table_sampler.h"
#include "numeric/big_integer.h"
#include "run/meter.h"

namespace exactable {

// Miller and Harrison's (2013) recursion, whose state is how many rows have each sum left.
// It suits 0/1 tables, and integer tables with small sums.
BigInteger count_by_groups(const Fiber& fiber, Meter& meter);
std::unique_ptr<TableSampler> grouped_sampler(const Fiber& fiber, Meter& meter);

// For integer tables with few rows and large sums.
bool has_few_large_rows(const Fiber& fiber);
BigInteger count_by_series(const Fiber& fiber, Meter& meter);

// Draws each column but one uniformly, until the last can complete the rows. Returns nothing if
// that seldom happens.
std::unique_ptr<TableSampler> rejection_sampler(const TableProblem& problem);

}  // namespace exactable
