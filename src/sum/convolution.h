#pragma once

// The engine "exact" for counts that have no closed form.

#include <utility>

#include "run/meter.h"
#include "run/sampler.h"
#include "sum/prior.h"

namespace exactable {

// Exact draws of counts, from the laws of the sums of each variable and those after it. Returns the
// sampler, whose values go to Block::values, and the log probability of the total.
std::pair<Sampler, double> convolution_sampler(const SumProblem& problem, Meter& meter);

}  // namespace exactable
