#pragma once

// What the engines "mcmc" and "tail" and the audit share: the moves of a fiber, the chains that
// make them, and the trial of their reach.
//
// moves.h and cycles.h give the moves. A Chain (chain.h) steps tables under the null law, many at
// once where it can. A MoveStream (move_stream.h) offers the same moves one by one, to a walker
// that decides for itself, as the tail's does. trial.h judges either.

#include "engines/chains/chain.h"
#include "engines/problem.h"

namespace exactable {

// The chain of local moves alone. It uses no importance sampler, and may not connect the fiber.
ChainKind local_chain(const TableProblem& problem);

// Uneven odds can all but cut a fiber that the moves connect. Then no theorem spares it the trial.
inline bool has_no_barriers(const Fiber& fiber) {
  return fiber.has_even_odds() || fiber.counts_tables();
}

}  // namespace exactable
