#pragma once

// Estimates of a mean weight that are within a factor 1 + epsilon of the truth with probability 1 -
// delta, by a theorem and not by the normal approximation. The weights must lie in [0, 1].

#include "estimate/total.h"

namespace exactable {

struct Moments {
  double mean = 0;
  double variance = 0;
};

// Errs towards a positive mean and variance, so that even a run of dead ends gives a forecast.
Moments moments_of(const WeightSummary& weights);

// Stops when an empirical Bernstein confidence sequence (Waudby-Smith and Ramdas 2024) pins the
// mean down. `pilot` only tunes it: the guarantee holds whatever it says.
Total bounded_total(const Sampler& sampler, const RunSettings& settings, const Accuracy& accuracy,
                    const Moments& pilot);

double draws_to_guarantee(const Moments& weights, const Accuracy& accuracy);

// Huber's (2017) gamma Bernoulli scheme, for weights of 0 or 1.
Total gamma_bernoulli_total(const Sampler& sampler, const RunSettings& settings,
                            const Accuracy& accuracy);

double gamma_bernoulli_successes(const Accuracy& accuracy);

}  // namespace exactable
