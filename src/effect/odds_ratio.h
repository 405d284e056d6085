#pragma once

// The law behind a common odds ratio: the sum of the first cells of some 2 x 2 tables, given the
// margins of each. It needs no network, only a recurrence for each table and their convolution.

#include <vector>

#include "effect/inversion.h"

namespace exactable {

// `cells` holds four counts for each table, by columns. The log odds ratio may be minus infinity.
EffectLaw odds_ratio_law(const std::vector<double>& cells, double log_odds_ratio);

}  // namespace exactable
