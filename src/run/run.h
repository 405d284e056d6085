#pragma once

// A run of a sampler, cut into numbered blocks. Block k depends only on the run and on k, so any
// thread or any process can compute it, and the result is the same.

#include <algorithm>
#include <cstdint>
#include <functional>
#include <vector>

#include "run/sampler.h"

namespace exactable {

// It is a plain value, which can be sent to a worker: a process that computes blocks for another.
struct Run {
  Recipe recipe;
  StreamKey key;
  std::uint64_t draws = 0;
  std::uint64_t block_size = 1;
  std::vector<double> variant;  // see RunSettings

  std::uint64_t blocks() const { return (draws + block_size - 1) / block_size; }

  void fill(const BlockFiller& filler, std::uint64_t number, Block& block) const {
    block.log_weights.assign(std::min(block_size, draws - number * block_size), 0.0);
    filler(key.child(number), block);
  }
};

// What a worker is asked for: up to `count` blocks of a run, from number `first` on.
struct BlockRequest {
  Run run;
  std::uint64_t first = 0;
  std::uint64_t count = 0;
  std::size_t threads = 1;
};

// `sampler` is the one that the run's recipe names.
std::vector<Block> blocks_for(const BlockRequest& request, const Sampler& sampler);

// Fills a block with the one of a given number.
using BlockSource = std::function<void(std::uint64_t, Block&)>;

// Lets the host get a run's blocks from workers. Given a run and the work of one draw, it returns a
// source for the caller's thread to read in order, or none if the run is not worth sending.
using BlockExchange = std::function<BlockSource(const Run&, double)>;

}  // namespace exactable
