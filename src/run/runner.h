#pragma once

// The only code that starts threads. Work is cut into numbered blocks, which any thread may
// compute.

#include <cstddef>
#include <cstdint>
#include <functional>

namespace exactable {

// Adds one finished block to the total, and says whether the run has enough.
using BlockMerge = std::function<bool()>;
// Computes the block with a given number. Each thread has a worker of its own.
using BlockWorker = std::function<BlockMerge(std::uint64_t)>;

// Runs blocks 0 to `blocks` - 1 and merges them one at a time, in order, until a merge says stop.
// So the outcome does not depend on `threads`. The caller is one of the threads, and no other
// outlives the call, even when a worker or a checkpoint throws.
void run_blocks(std::uint64_t blocks, std::size_t threads,
                const std::function<BlockWorker()>& make_worker);

}  // namespace exactable
