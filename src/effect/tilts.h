#pragma once

// A law keeps no value whose chance underflows. So a question far from its own coefficient, its
// tilt, needs the law at another one.

#include <functional>
#include <optional>
#include <vector>

#include "effect/inversion.h"

namespace exactable {

// Gives the exact law at a coefficient, if it can.
using LawAt = std::function<std::optional<EffectLaw>(double)>;

std::vector<double> log_chances(const EffectLaw& law, double coefficient);

// The estimate that the law would give, had its value nearest to the observed one been observed.
double nearest_estimate(EffectLaw law);

// A law with all the values that decide the limits, which `null` lacks if it makes the observed
// value very rare, or all but sure. `guess` is near the estimate, and is called only if needed.
std::optional<EffectLaw> law_near_estimate(const EffectLaw& null, const LawAt& law_at,
                                           const std::function<double()>& guess);

// The log of a p-value that underflows, for a log-concave law with a `log_scale`.
double far_log_p_value(const EffectLaw& null, const EffectLaw& near, const LawAt& law_at,
                       const EffectTest& test);

}  // namespace exactable
