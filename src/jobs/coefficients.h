#pragma once

// The laws behind a regression. A coefficient's statistic is linear, on the fiber of the other
// terms, and odds tilt its law to any value of the coefficient. So it needs no engine of its own.

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "effect/pooling.h"
#include "engines/problem.h"

namespace exactable {

struct Coefficient {
  Fiber fiber;                 // of the other terms
  std::vector<double> scores;  // of the cells
  std::vector<double> slopes;  // of the cells' log odds in the coefficient
  // These two are seldom needed, and are called on the caller's thread.
  std::function<double()> guess;                // a finite, rough estimate
  std::function<std::optional<Fiber>()> whole;  // the fiber with this term too, if it has one
};

struct CoefficientLaws {
  enum class Outcome : std::uint8_t {
    kFound,
    kDegenerate,       // the other terms leave the statistic one value
    kLooksDegenerate,  // every draw gave it the same value
    kUnreached         // no run came near the observed value
  };
  Outcome outcome = Outcome::kFound;
  EffectLaw null;
  EffectLaw near;  // the estimate
  PooledRuns::Errors errors{0, 0};
  std::optional<PValue> far;  // a p-value too small for the laws to give
  Diagnostics diagnostics;
};

struct Regression {
  std::vector<Coefficient> coefficients;
  std::string method;
  RunSettings run;
  TableOptions options;
  double level;
  EffectTest test;
};

// Exact laws are sought for as many coefficients at once as there are threads.
std::vector<CoefficientLaws> find_laws(const Regression& regression);

// A worker's part in that.
std::vector<Block> regression_blocks(const Regression& regression, const BlockRequest& request);

}  // namespace exactable
