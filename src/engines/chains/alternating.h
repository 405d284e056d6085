#pragma once

// Two chains that take turns.

#include "engines/chains/chain.h"

namespace exactable {

// `quick` sets the length of a sweep, and `thorough` adds half as much work again. Both move one
// table.
ChainKind alternating(ChainKind quick, ChainKind thorough);

}  // namespace exactable
