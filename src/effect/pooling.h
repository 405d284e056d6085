#pragma once

// A coefficient's law from draws. Draws at one coefficient say little about a distant one. So runs
// are made at several, from the estimate to each limit and to 0, and pooled as draws from the
// mixture of their laws.

#include <optional>
#include <vector>

#include "effect/inversion.h"
#include "estimate/atoms.h"
#include "numeric/whitening.h"

namespace exactable {

struct TiltedRun {
  double tilt;
  std::vector<Atom> counts;  // effective, of each value less the observed one
};

class PooledRuns {
 public:
  explicit PooledRuns(const std::vector<TiltedRun>& runs);

  // The maximum likelihood law. There is none if the runs do not overlap.
  const std::optional<EffectLaw>& law() const { return law_; }

  // Where to make one more run, on the way to the estimate, a limit or 0. There is none once runs
  // are near all of those.
  std::optional<double> next_tilt(double level, const EffectTest& test) const;

  struct Errors {
    double of_limits;  // the largest, of the estimate and the limits
    double of_log_p;
  };

  // Standard errors, from redrawing each count with a mean and a variance equal to itself.
  Errors errors(double level, const EffectTest& test, StreamKey key) const;

 private:
  std::optional<EffectLaw> fit(const Vectors& counts, std::vector<double>& constants) const;
  std::optional<double> step_towards(double target) const;

  std::vector<double> tilts_;
  std::vector<double> values_;
  Vectors counts_;                 // by value, and then by run
  std::vector<double> constants_;  // the log of each run's normalizing constant
  std::optional<EffectLaw> law_;
};

}  // namespace exactable
