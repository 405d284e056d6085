#pragma once

#include <functional>
#include <vector>

#include "core/random.h"
#include "tables/problem.h"

namespace exactable {

// Fills in a random move, whatever the current table. A move's cells are distinct.
using MoveSource = std::function<void(Random&, Move&)>;

struct MoveSet {
  MoveSource source;
  bool connects = false;  // whether the moves are known to be a Markov basis
};

// The user's moves if there are any, or else a Markov basis if one is known, or else short moves
// that span the lattice.
MoveSet choose_moves(const TableProblem& problem);

}  // namespace exactable
