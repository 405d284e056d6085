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
};

struct Sample {
  Diagnostics diagnostics;
};

// Draws until the buffer is full. Refuses if dead ends make that hopeless.
Sample collect(const Sampler& sampler, const RunSettings& settings, const SampleBuffer& buffer);

}  // namespace exactable
