#pragma once

#include <cstddef>
#include <cstdint>

#include "core/diagnostics.h"
#include "core/tally.h"

namespace exactable {

// The caller's memory for `count` live draws of `width` numbers each.
struct SampleBuffer {
  std::size_t count;
  std::size_t width;
  std::int32_t* items;
  double* log_weights;
  double* reals =
      nullptr;  // in place of `items`: Block::values, as a matrix with a row for each draw
};

struct Sample {
  Diagnostics diagnostics;
  double log_mean_weight = 0;
  double se = 0;  // of that
};

// Draws until the buffer is full. Refuses if dead ends make that hopeless.
// It `estimates` if the caller reports the mean weight.
Sample collect(const Sampler& sampler, const RunSettings& settings, const SampleBuffer& buffer,
               bool estimates = false);

}  // namespace exactable
