#pragma once

#include "tables/arms.h"

namespace exactable {

// The Metropolis algorithm on the moves of choose_moves().
ChainKind metropolis_chain(const TableProblem& problem);

}  // namespace exactable
