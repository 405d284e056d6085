#pragma once

// How much computing a call may do before it gives up, or settles for a larger error.

#include <algorithm>
#include <chrono>
#include <cmath>

namespace exactable {

// Work is counted, and timed only if the user sets a deadline, so that a seed fixes the result.
// One unit of work is about a nanosecond on one current core.
struct Budget {
  double effort = 1;
  double memory = 0;           // bytes for an exact computation; 0 leaves it to the Meter
  double spent = 0;            // by the samplers that have run so far
  double deadline = INFINITY;  // in seconds since 1970

  double seconds_left() const {
    if (std::isinf(deadline)) return deadline;
    const auto now = std::chrono::system_clock::now().time_since_epoch();
    return deadline - std::chrono::duration<double>(now).count();
  }
  bool is_late() const { return seconds_left() <= 0; }
  double work_in_time() const { return 1e9 * std::max(seconds_left(), 0.01); }

  double for_exact() const { return 1e9 * effort; }
  bool is_spent() const { return spent > 1e10 * effort || is_late(); }

  // A sampler that takes over from another gets what is left, but enough to be worth running.
  double for_sampling() const { return std::max(1e10 * effort - spent, 2.5e9 * effort); }

  // For work that has to be sized beforehand, and cannot be cut short.
  double for_planning() const { return std::min(for_sampling(), work_in_time()); }
};

}  // namespace exactable
