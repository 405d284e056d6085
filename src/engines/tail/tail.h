#pragma once

// The engine "tail": the chance of a far tail, to a small relative error. A Markov chain climbs
// from the bulk of the null law into the tail and back, again and again, and weights undo what
// lifted it. ladder.h does the lifting, climber.h is the chain, plan.h tunes it, and probes.h
// checks that it misses no part of the tail.

#include "engines/engine.h"
#include "engines/tail/plan.h"
#include "estimate/p_value.h"

namespace exactable {

// Its choices are those of a TailPlan, and each draw is one run, about a trip long.
const Engine& tail_engine();

// Draws until the standard error of the log is at most `target`, or `most_work` is spent. The
// result has no `valid` p-value.
PValue estimate_far_tail(const Terrain& terrain, const TailPlan& plan, double target,
                         double most_work);

}  // namespace exactable
