#pragma once

#include <vector>

#include "core/atoms.h"
#include "tables/exact/network.h"

namespace exactable {

// The law of the sum of the values along a network's paths. Partial sums are joined when they
// differ by no more than `resolution`.

std::vector<Atom> path_sum_law(const Network& network, double resolution, Meter& meter);

// The chance that the sum is at least `threshold`. Only positive numbers are added, so a tiny
// chance keeps its relative accuracy.
double path_sum_tail(const Network& network, double threshold, double resolution, Meter& meter);

// Turns lower tails into upper ones.
void negate_values(Network& network);

}  // namespace exactable
