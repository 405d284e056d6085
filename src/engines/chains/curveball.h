#pragma once

// The local moves for 0/1 matrices with fixed margins.

#include "engines/chains/chain.h"
#include "engines/problem.h"

namespace exactable {

// Strona et al.'s (2014) chain on 0/1 tables: two rows deal out afresh the columns that just one
// of them holds. It connects every fiber that has no structural zeros.
ChainKind curveball_chain(const TableProblem& problem);

// About how many pairs of columns two rows can swap. Many structural zeros leave them next to none.
double swaps_per_trade(const TableProblem& problem);

}  // namespace exactable
