#pragma once

#include <vector>

#include "core/ties.h"

namespace exactable {

// A value of a statistic, and the weight of the tables that have it.
struct Atom {
  double value;
  double weight;
};

// Sorts atoms by value and joins those that are tied.
void join_ties(std::vector<Atom>& atoms, const Ties& ties);

}  // namespace exactable
