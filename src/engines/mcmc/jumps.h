#pragma once

#include <memory>

#include "tables/chain.h"
#include "tables/engine.h"

namespace exactable {

// Mixes independence proposals into a chain, for about a fifth of its work. They can cross
// between parts of the fiber that its own moves do not join, but only if they are ever accepted.
ChainKind with_jumps(ChainKind local, std::shared_ptr<const TableSampler> proposal,
                     const Fiber& fiber);

}  // namespace exactable
