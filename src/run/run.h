#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>

#include "core/sampler.h"

namespace exactable {

// One run of a sampler, as a numbered sequence of blocks.
struct BlockRun {
  const Sampler& sampler;
  StreamKey key;
  std::uint64_t draws;
  std::uint64_t size;

  std::uint64_t blocks() const { return (draws + size - 1) / size; }

  void fill(const BlockFiller& filler, std::uint64_t number, Block& block) const {
    block.log_weights.assign(std::min(size, draws - number * size), 0.0);
    filler(key.child(number), block);
  }
};

using BlockSource = std::function<void(std::uint64_t, Block&)>;

// Lets the host get a run's blocks from elsewhere, such as other machines. It is shown each run in
// turn, and returns a source for the caller's thread to read in order, or none.
using BlockExchange = std::function<BlockSource(const BlockRun&)>;

}  // namespace exactable
