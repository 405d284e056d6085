#pragma once

#include "core/p_value.h"
#include "fiber/cell_sum.h"
#include "tables/exact/network.h"
#include "tables/problem.h"

namespace exactable {

// The network of a two-way table under independence. Its chances have a closed form, so it can
// leave out what does not bear on `question`, if one is given.
Network two_way_network(const TableProblem& problem, const CellSum& statistic,
                        const TailQuestion* question, Meter& meter);

}  // namespace exactable
