#pragma once

#include <utility>

#include "core/meter.h"
#include "core/sampler.h"
#include "sum/prior.h"

namespace exactable {

// Exact draws of counts, from the laws of the sums of each variable and those after it. Returns the
// sampler, whose values go to Block::values, and the log probability of the total.
std::pair<Sampler, double> convolution_sampler(const SumProblem& problem, Meter& meter);

}  // namespace exactable
