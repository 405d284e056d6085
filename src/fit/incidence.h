#pragma once

// The fit to an incidence matrix: a 0/1 matrix with fixed row and column sums. Such a fiber is a
// flow in a graph, so its support and one of its tables come from paths, with no linear algebra.

#include "fit/fit.h"

namespace exactable {

// The logistic fit to the margins. The cells that are the same in every table get a mean of exactly
// 0 or 1.
Fit fit_incidence(const Fiber& fiber);

}  // namespace exactable
