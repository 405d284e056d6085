#pragma once

// Estimates the whole law of a statistic from draws.

#include <utility>
#include <vector>

#include "estimate/diagnostics.h"
#include "estimate/histogram.h"
#include "estimate/tally.h"

namespace exactable {

struct Distribution {
  std::vector<Atom> atoms;  // increasing values, and their probabilities
  Ties ties;
  bool pooled = false;
  Diagnostics diagnostics;
};

// Left to itself, it draws until no point of the distribution function errs by over `target_se`.
inline Distribution simulate_distribution(const Sampler& sampler, const RunSettings& settings,
                                          const Ties& ties, double target_se) {
  const auto enough = [&](const Tally<Histogram>& tally, double unseen) {
    return 1 / tally.weights.effective_size() + unseen * unseen <= 4 * target_se * target_se;
  };
  auto tally = accumulate(sampler, settings, Histogram(ties), enough);
  std::vector<Atom> atoms = tally.sums.law();
  return {std::move(atoms), ties, tally.sums.pooled(), diagnose(tally.weights, sampler)};
}

}  // namespace exactable
