#pragma once

// The local moves for tables of counts.

#include "engines/chains/chain.h"
#include "engines/problem.h"

namespace exactable {

// The Metropolis algorithm on the moves of choose_moves(), with a table in each lane.
ChainKind metropolis_chain(const TableProblem& problem);

}  // namespace exactable
