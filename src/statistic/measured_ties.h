#pragma once

// Decides when two values of a user's own statistic tie.

#include <optional>
#include <vector>

#include "estimate/atoms.h"

namespace exactable {

// The ties of a statistic whose formula is unknown, from its `values` under the null: all of them,
// or a sample. They suit comparisons with `center`, which by default is the median.
Ties measured_ties(std::vector<Atom> values, std::optional<double> center);

}  // namespace exactable
