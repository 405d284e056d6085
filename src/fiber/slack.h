#pragma once

#include "fiber/fit.h"

namespace exactable {

// A 0/1 fiber as an ordinary one: each cell u gets a slack cell 1 - u. Both factorials are 1, so
// the weights are unchanged, and the Poisson fit becomes the logistic one.
Fiber with_slack_cells(const Fiber& fiber);

// The logistic fit to an incidence matrix's margins. The cells that are the same in every table
// get a mean of exactly 0 or 1.
Fit fit_incidence(const Fiber& fiber);

}  // namespace exactable
