#pragma once

// The engine "tilted": importance sampling for any priors.

#include <optional>

#include "run/settings.h"
#include "sum/prior.h"

namespace exactable {

// Tilting every prior by exp(theta * x) leaves their law given the sum unchanged. So this draws the
// variables in blocks, each at the tilt whose remaining mean is nearest the remaining total, which
// keeps the weights' variance bounded for any number of them. One of the last few, at random, takes
// the remainder.
//
// With heavy tails, one variable may take nearly all of a large total. Then the others come from
// their priors, barely tilted (Asmussen and Kroese 2006), and a pilot run decides how to mix the
// two schemes.
//
// A draw's values go to Block::values. The mean weight is the density of the total.
// `jumps` is the share of draws from the second scheme, if a pilot run has already chosen it.
Sampler tilted_sampler(const SumProblem& problem, const RunSettings& settings,
                       std::optional<double> jumps);

}  // namespace exactable
