#pragma once

// The interface through which every source of draws meets the estimates: tables, permutations and
// variables given their sum, whether written in C++ or in R. A source only has to fill a block of
// draws from a given random stream.
//
// A draw's weight is its mass under the target law over its chance of being drawn. A dead end is a
// draw that could not be completed, and weighs 0. An arm is one run of a Markov chain.

#include <cstddef>
#include <cstdint>
#include <functional>
#include <limits>
#include <memory>
#include <string>
#include <vector>

#include "numeric/random.h"

namespace exactable {

// The log weight of a draw that left the set.
constexpr double kDeadEnd = -std::numeric_limits<double>::infinity();

// Consecutive draws from one random stream.
struct Block {
  std::vector<double> log_weights;  // its size is the number of draws wanted
  std::vector<double> values;       // a statistic of each draw, or real draws end to end
  std::vector<std::int32_t> items;  // the draws themselves, end to end, if the job keeps them

  std::size_t size() const { return log_weights.size(); }
};

// How a sampler's draws relate to the target law.
enum class DrawKind {
  kExact,     // independent, from the law itself
  kWeighted,  // independent, from a proposal
  kChain,     // from a Markov chain, with arms of its own for each block
};

// The fewest arms of a chain: enough that their spread gives a standard error.
constexpr double kArms = 32;

// The arms of a chain in each block. They take turns to give a draw.
struct Arms {
  std::size_t count = 0;  // 0 for independent draws
  std::uint64_t length = 0;
};

// Fills a block from the stream with the given key. It owns its scratch space.
using BlockFiller = std::function<void(StreamKey, Block&)>;

// What it takes to build a sampler again for the same problem, with no pilot run.
struct Recipe {
  std::string engine;
  std::vector<double> choices;  // that the engine made, in its own terms
  bool keeps_draws = false;  // whether blocks hold the draws, and not just their weights and values
};

// All that the pipeline knows about an engine.
struct Sampler {
  Recipe recipe;
  std::function<BlockFiller()> make_filler;  // called once by each thread
  DrawKind kind = DrawKind::kExact;
  double work_per_draw = 1;  // see Budget
  bool thread_safe = true;   // false if it calls back into the host
  Arms arms;
  std::uint64_t grain = 1;             // blocks of independent draws are multiples of this
  double rounding_error = 0;           // of a log weight
  std::string doubt;                   // a known fault of the draws
  std::shared_ptr<const void> source;  // keeps alive what the fillers refer to
};

}  // namespace exactable
