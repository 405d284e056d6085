#pragma once

namespace exactable {

// Work is counted, never timed, so that a seed fixes the result.
// One unit of work is about a nanosecond on one current core.
struct Budget {
  double effort = 1;

  double for_sampling() const { return 1e10 * effort; }
};

}  // namespace exactable
