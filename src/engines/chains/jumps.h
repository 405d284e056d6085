#pragma once

// A jump is a Metropolis-Hastings step that proposes a whole new table, from an independent
// sampler.

#include <memory>

#include "engines/chains/chain.h"
#include "engines/table_sampler.h"

namespace exactable {

// Mixes independence proposals into a chain, for about a fifth of its work. They can cross
// between parts of the fiber that its own moves do not join, but only if they are ever accepted.
ChainKind with_jumps(ChainKind local, SharedSampler proposal, const Fiber& fiber);

}  // namespace exactable
