#pragma once

// What the user's controls buy.

#include <algorithm>

#include "plan/tuning.h"
#include "run/budget.h"

namespace exactable {

// `bytes` limits an exact computation, unless it is 0.
inline Budget budget_for(double effort, double bytes = 0, double deadline = INFINITY) {
  using namespace tuning;
  Budget budget;
  budget.attempt = {kAttemptWork, bytes > 0 ? bytes : kAttemptBytes};
  budget.demanded = {kDemandedWork, bytes > 0 ? bytes : kDemandedBytes};
  budget.layout = kLayoutWork * std::max(effort, 1.0);
  budget.sampling = kSamplingWork;
  budget.least_sampling = kLeastSamplingShare * kSamplingWork;
  budget.deadline = deadline;
  return budget.share(effort);
}

}  // namespace exactable
