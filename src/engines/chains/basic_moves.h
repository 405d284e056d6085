#pragma once

// The simplest moves of a model of margins, such as adding 1 to two corners of a 2 x 2 part and
// taking 1 from the other two.

#include "engines/chains/moves.h"

namespace exactable {

// Splits some variables into groups such that no margin meets every group, and takes the product
// of a difference in each group. With two groups these are the swaps that Dobra (2003) showed to
// be a Markov basis of a decomposable model.
MoveSource basic_moves(const Hierarchy& model);

}  // namespace exactable
