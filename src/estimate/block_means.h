#pragma once

// The error of a Markov chain's mean, by the method of batch means. Here a block is a batch: the
// draws of one independent run of the chain.

#include <algorithm>
#include <cmath>
#include <vector>

namespace exactable {

// Compares the spread of independent blocks' means with the spread of their draws, which measures
// how far the draws within a block are correlated.
class BlockMeans {
 public:
  // The `blocks` take turns to give a value.
  void take(const std::vector<double>& values, std::size_t blocks) {
    for (std::size_t first = 0; first < std::min(blocks, values.size()); ++first) {
      BlockMeans one;
      one.blocks_ = 1;
      double sum = 0;
      for (std::size_t i = first; i < values.size(); i += blocks) {
        sum += values[i] - values[first];
        ++one.draws_;
      }
      one.mean_ = values[first] + sum / one.draws_;
      for (std::size_t i = first; i < values.size(); i += blocks) {
        one.within_ += (values[i] - one.mean_) * (values[i] - one.mean_);
      }
      merge(one);
    }
  }

  // Chan, Golub and LeVeque's (1983) update, which does not cancel.
  void merge(const BlockMeans& later) {
    if (later.draws_ == 0) return;
    const double gap = later.mean_ - mean_;
    const double share = later.draws_ / (draws_ + later.draws_);
    between_ += later.between_ + gap * gap * draws_ * share;
    within_ += later.within_;
    mean_ += gap * share;
    draws_ += later.draws_;
    blocks_ += later.blocks_;
  }

  double blocks() const { return blocks_; }
  bool varies() const { return within_ + between_ > 1e-26 * mean_ * mean_ * draws_; }

  // The number of draws that are worth one independent draw, at least 1.
  double correlation_time() const {
    if (blocks_ < 2 || !varies()) return 1;
    const double time = between_ / (blocks_ - 1) / ((within_ + between_) / (draws_ - 1));
    return std::isfinite(time) ? std::max(time, 1.0) : 1;
  }

 private:
  double blocks_ = 0;
  double draws_ = 0;
  double mean_ = 0;
  double within_ = 0;  // sums of squares
  double between_ = 0;
};

}  // namespace exactable
