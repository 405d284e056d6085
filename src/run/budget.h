#pragma once

// How much computing a call may do before it gives up, or settles for a larger error.

namespace exactable {

// Work is counted, never timed, so that a seed fixes the result.
// One unit of work is about a nanosecond on one current core.
struct Budget {
  double effort = 1;
  double memory = 0;  // bytes for an exact computation; 0 leaves it to the Meter

  double for_exact() const { return 1e9 * effort; }
  double for_sampling() const { return 1e10 * effort; }
};

}  // namespace exactable
