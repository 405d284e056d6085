#pragma once

// The local moves for 0/1 matrices with structural zeros.

#include "engines/chains/chain.h"
#include "engines/problem.h"

namespace exactable {

// Flips the alternating cycles of engines/common/cycles.h, which connect every such fiber.
ChainKind cycle_chain(const TableProblem& problem);

}  // namespace exactable
