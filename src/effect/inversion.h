#pragma once

// Turns the conditional law of a sufficient statistic T into a test, an estimate and limits for its
// coefficient. The law at any coefficient is the law at 0 times exp(coefficient * T), rescaled, so
// one law gives them all (Mehta and Patel 1995).

#include <cstdint>
#include <vector>

#include "estimate/p_value.h"

namespace exactable {

// The law of T less its observed value. It may leave out values of negligible chance.
struct EffectLaw {
  std::vector<double> values;      // increasing
  std::vector<double> log_masses;  // up to a constant
  double tilt = 0;                 // the coefficient at which those hold
  // If it is known: what makes each mass that of its value over that of the observed one.
  double log_scale = 0;
};

// Which values count as extreme in a two-sided test (Fay 2010).
enum class TwoSided : std::uint8_t {
  kCentral,  // twice the smaller tail
  kMinlike,  // those no likelier than the observed one
  kBlaker    // those whose own smaller tail is no larger than the observed one's
};

struct EffectTest {
  Alternative alternative = Alternative::kTwoSided;
  TwoSided two_sided = TwoSided::kCentral;
  bool mid_p = false;  // counts the observed value by half; for tails and kCentral only
};

struct EffectEstimate {
  double estimate;  // NaN if T has one value
  // -1 or 1 if T is at the bottom or top of its range. The likelihood then has no maximum, and the
  // estimate is the median-unbiased one, at which the observed value has a chance of one half.
  int end;
  double low;
  double high;
  double se = NAN;  // from the curvature of the likelihood at its maximum, if it has one
};

double effect_p_value(const EffectLaw& law, double coefficient, const EffectTest& test);

// The log of that, however small. The law must be log-concave, and hold the values near the mode,
// the observed one and, for kMinlike and kBlaker, those that are as rare on the other side.
double effect_log_p_value(const EffectLaw& law, const EffectTest& test);

// The limits are the outermost coefficients that the test does not reject at 1 - `level`. The law
// must reach the observed value. kMinlike and kBlaker also need it to be log-concave. A `level`
// of NaN asks for no limits.
EffectEstimate estimate_effect(const EffectLaw& law, double level, const EffectTest& test);

}  // namespace exactable
