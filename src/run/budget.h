#pragma once

// How much computing a call may do before it gives up, or settles for a larger error. The planner
// sets the amounts; see plan/tuning.h.

#include <algorithm>
#include <chrono>
#include <cmath>

namespace exactable {

// Work is counted, and timed only if the user sets a deadline, so that a seed fixes the result. A
// unit of work is about a nanosecond on one current core.
constexpr double kWorkPerSecond = 1e9;

struct Limits {
  double work = 0;
  double bytes = 0;
};

struct Budget {
  double effort = 1;         // the user's, which the amounts of work already include
  Limits attempt;            // of an exact computation that can be abandoned
  Limits demanded;           // and of one that was asked for
  double layout = INFINITY;  // to order a model's cells
  double sampling = 0;       // for all the samplers of a call
  double least_sampling = 0;
  double spent = 0;            // by the samplers that have run so far
  double deadline = INFINITY;  // in seconds since 1970

  double seconds_left() const {
    if (std::isinf(deadline)) return deadline;
    const auto now = std::chrono::system_clock::now().time_since_epoch();
    return deadline - std::chrono::duration<double>(now).count();
  }
  bool is_late() const { return seconds_left() <= 0; }
  bool is_spent() const { return spent > sampling || is_late(); }
  double work_in_time() const { return kWorkPerSecond * std::max(seconds_left(), 0.01); }

  // A sampler that takes over from another gets what is left, but enough to be worth running.
  double for_sampling() const { return std::max(sampling - spent, least_sampling); }

  // For work that has to be sized beforehand, and cannot be cut short.
  double for_planning() const { return std::min(for_sampling(), work_in_time()); }

  // For one of several parts of a job.
  Budget share(double of_work) const {
    Budget part = *this;
    for (double* work : {&part.effort, &part.attempt.work, &part.demanded.work, &part.sampling,
                         &part.least_sampling}) {
      *work *= of_work;
    }
    return part;
  }

  Budget share_of_time(double of_time) const {
    Budget part = *this;
    if (std::isfinite(deadline)) part.deadline -= (1 - of_time) * std::max(seconds_left(), 0.0);
    return part;
  }
};

}  // namespace exactable
