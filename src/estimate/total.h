#pragma once

// The total weight of a set, such as a number of tables or a permanent. It is the mean of the
// importance weights.

#include <string>

#include "estimate/diagnostics.h"
#include "estimate/tally.h"

namespace exactable {

// A request for a relative error of at most epsilon, with probability at least 1 - delta.
struct Accuracy {
  double epsilon = 0.01;
  double delta = 0.05;
  // If positive, stop instead when this many estimates in a row are within a factor 1 + epsilon of
  // the last: the heuristic of Bezakova et al.
  std::size_t settling_draws = 0;
};

// The total weight of a set, on the log scale.
struct Total {
  double log = kDeadEnd;
  double se = 0;
  double low = kDeadEnd;  // an interval at level 1 - delta
  double high = kDeadEnd;
  bool guaranteed = true;  // whether a theorem backs the interval
  std::string digits;      // if it is an integer, known exactly
  Diagnostics diagnostics;

  // By an independent total. The risks of the two intervals add up.
  void multiply(const Total& other);
};

Total exact_total(double log, std::string digits = "");

// The mean weight of a sampler's draws, with an interval from the central limit theorem.
Total simulate_total(const Sampler& sampler, const RunSettings& settings, const Accuracy& accuracy);

}  // namespace exactable
