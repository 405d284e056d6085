#pragma once

// The engine "direct": independent draws from the law of a decomposable model, as a sequence of
// hypergeometric draws. For a two-way table that is Patefield's (1981) algorithm.

#include "engines/engine.h"

namespace exactable {

const TableEngine& direct_engine();

}  // namespace exactable
