#pragma once

// A smaller network for the commonest case, which is Fisher's test and its kin.

#include "engines/exact/network.h"
#include "engines/problem.h"
#include "estimate/p_value.h"
#include "statistic/cell_sum.h"

namespace exactable {

// The network of a two-way table under independence. Its chances have a closed form, so it can
// leave out what does not bear on `question`, if one is given.
Network two_way_network(const TableProblem& problem, const CellSum& statistic,
                        const TailQuestion* question, Meter& meter);

}  // namespace exactable
