#pragma once

// Chooses a chain's moves. A Markov basis is a set of moves that joins any two tables of a fiber
// without a cell ever going negative (Diaconis and Sturmfels 1998).

#include <functional>
#include <vector>

#include "engines/problem.h"
#include "numeric/random.h"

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

// The standard deviation, under the fit, of the multiple of a move that a chain would add. It is 0
// if the move cannot be made.
double spread_along(const Move& move, const TableProblem& problem);

}  // namespace exactable
