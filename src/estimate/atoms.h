#pragma once

// A discrete law as a list of atoms, and the merging of atoms whose values tie.

#include <cstdint>
#include <vector>

#include "estimate/ties.h"

namespace exactable {

// A value of a statistic, and the weight of the tables that have it.
struct Atom {
  double value;
  double weight;
};

// Sorts atoms by value and joins those that are tied. It keeps its scratch space between calls.
class TieJoiner {
 public:
  explicit TieJoiner(const Ties& ties) : ties_(ties) {}

  void join(std::vector<Atom>& atoms);

 private:
  void deal(const std::vector<Atom>& atoms);

  Ties ties_;
  std::vector<Atom> sorted_;
  std::vector<std::uint32_t> buckets_;
  std::vector<std::uint32_t> ends_;
};

inline void join_ties(std::vector<Atom>& atoms, const Ties& ties) { TieJoiner(ties).join(atoms); }

}  // namespace exactable
