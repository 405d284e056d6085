#pragma once

// The accumulator, in the sense of tally.h, for the law of a statistic.

#include <cstddef>
#include <vector>

#include "estimate/atoms.h"
#include "run/sampler.h"

namespace exactable {

// The weighted values of a statistic, in bounded memory. It keeps every distinct value until there
// are too many, and then pools neighbours at their weighted mean.
class Histogram {
 public:
  explicit Histogram(const Ties& ties) : ties_(ties) {}

  Histogram fresh() const { return Histogram(ties_); }
  void take(const Block& block, const std::vector<double>& weights);
  void rescale(double factor);
  void merge(const Histogram& later);

  // The atoms in increasing order, with weights that sum to 1.
  std::vector<Atom> law();
  bool pooled() const { return pooled_; }

 private:
  void compact();

  Ties ties_;
  std::vector<Atom> atoms_;
  bool pooled_ = false;
};

}  // namespace exactable
