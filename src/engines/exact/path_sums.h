#pragma once

// The law of a statistic that adds up along the paths of a network. Partial sums are joined when
// they differ by no more than `resolution`.

#include <vector>

#include "engines/exact/network.h"
#include "estimate/atoms.h"

namespace exactable {

std::vector<Atom> path_sum_law(const Network& network, double resolution, Meter& meter);

// The chance that the sum is at least `threshold`. Only positive numbers are added, so a tiny
// chance keeps its relative accuracy.
double path_sum_tail(const Network& network, double threshold, double resolution, Meter& meter);

// Turns lower tails into upper ones.
void negate_values(Network& network);

}  // namespace exactable
