#pragma once

// Moves for sparse tables, where a move that ignores the table seldom finds counts to take. Two
// random cases of a stratum swap their levels of some variables, as in a permutation test.

#include <optional>

#include "engines/chains/move_stream.h"

namespace exactable {

// There are none unless the model is one of independence within strata, and the table is sparse.
std::optional<MoveKind> case_swaps(const TableProblem& problem);

}  // namespace exactable
