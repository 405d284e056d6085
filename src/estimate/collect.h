#pragma once

// Takes a sample: a given number of draws, with their weights and a verdict on them.

#include <cstddef>
#include <functional>

#include "estimate/diagnostics.h"
#include "estimate/tally.h"

namespace exactable {

// Where a sample goes. It wants `count` draws that met no dead end.
struct SampleSink {
  std::size_t count;
  // Stores the draw at one position in a block, with its weight, at a place in the sample.
  std::function<void(const Block&, std::size_t position, std::size_t place)> keep;
  bool estimates = false;  // whether the caller reports the mean weight
};

struct Sample {
  Diagnostics diagnostics;
  double log_mean_weight = 0;
  double se = 0;  // of that
};

// Draws until the sink is full. Refuses if dead ends make that hopeless.
Sample collect(const Sampler& sampler, const RunSettings& settings, const SampleSink& sink);

}  // namespace exactable
