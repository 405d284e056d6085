#pragma once

#include "core/diagnostics.h"
#include "core/tally.h"
#include "core/ties.h"

namespace exactable {

// "Two-sided" is twice the smaller tail.
enum class Alternative { kGreater, kLess, kTwoSided };

// The question that a test asks of the null law.
struct TailQuestion {
  double observed = 0;
  Ties ties;
  Alternative alternative = Alternative::kGreater;
  double target_se = 0.001;

  bool in_upper_tail(double value) const { return value >= observed - ties.around(observed); }
  bool in_lower_tail(double value) const { return value <= observed + ties.around(observed); }
};

struct PValue {
  double estimate = 1;
  double se = 0;
  double valid = 1;  // P(valid <= alpha) <= alpha at any fixed number of draws
  Diagnostics diagnostics;
};

// `observed_log_weight` is the weight that the sampler would give the observed data.
PValue simulate_p_value(const Sampler& sampler, const RunSettings& settings,
                        const TailQuestion& question, double observed_log_weight);

}  // namespace exactable
