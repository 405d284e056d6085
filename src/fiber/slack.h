#pragma once

// How 0/1 tables reach the engines that know only counts.

#include "fiber/fiber.h"

namespace exactable {

// A 0/1 fiber as an ordinary one: each cell u gets a slack cell 1 - u. Both factorials are 1, so
// the weights are unchanged, and the Poisson fit becomes the logistic one.
Fiber with_slack_cells(const Fiber& fiber);

}  // namespace exactable
