#pragma once

#include <memory>

#include "tables/chain.h"
#include "tables/engine.h"

namespace exactable {

// Mixes independence proposals into a chain, for about a fifth of its work. If they can reach the
// whole fiber, the chain connects it.
ChainKind with_jumps(ChainKind local, std::shared_ptr<const TableSampler> proposal,
                     const Fiber& fiber);

}  // namespace exactable
