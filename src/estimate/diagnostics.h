#pragma once

// The verdict on a run: whether its stated error can be believed, and if not, why.

#include <limits>
#include <string>

#include "estimate/route.h"
#include "estimate/weights.h"
#include "run/sampler.h"

namespace exactable {

// How far to trust a result. A figure that does not apply is NaN.
struct Diagnostics {
  static constexpr double kNone = std::numeric_limits<double>::quiet_NaN();

  std::string engine;
  bool exact = false;
  double draws = 0;
  double effective_size = kNone;
  double dead_end_share = kNone;
  double pareto_shape = kNone;
  double log_mean_weight = kNone;
  double divergence = kNone;  // of the target from the proposal, by an audit
  bool stood_still = false;   // whether a chain's statistic never changed
  std::string doubt;          // why the result is not reliable; empty if it is
  Route route;

  bool reliable() const { return doubt.empty(); }
};

Diagnostics exact_diagnostics();

// Of several runs: the totals of their draws, the worst of their other figures, and no doubt.
Diagnostics joined(const std::vector<Diagnostics>& runs);

// A run that `estimates` something needs enough draws for its error. One that only returns its
// draws does not.
Diagnostics diagnose(const WeightSummary& weights, const Sampler& sampler, bool estimates = true);

}  // namespace exactable
