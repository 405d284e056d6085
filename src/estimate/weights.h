#pragma once

// The running summary of importance weights that every error and verdict rests on. Their effective
// size is the number of independent, unweighted draws that would be as precise.

#include <cstddef>
#include <vector>

#include "estimate/block_means.h"
#include "run/sampler.h"

namespace exactable {

// What the weights of any number of draws come to, in constant memory.
// Sums are relative to the largest weight, so that they neither overflow nor underflow.
class WeightSummary {
 public:
  // The factors that bring two summaries' relative weights to their common scale.
  struct Rescaling {
    double mine;
    double theirs;
  };

  // An empty summary, which skips the weights that are already too small for this one's tail.
  WeightSummary fresh() const;

  // Summarises one block into an empty summary. Returns the block's relative weights.
  std::vector<double> take(const Block& block, DrawKind kind, std::size_t arms = 0);

  Rescaling merge(const WeightSummary& other);

  double draws() const { return draws_; }
  double dead_ends() const { return dead_ends_; }
  double log_scale() const { return log_scale_; }
  double sum() const { return sum_; }
  double sum_of_squares() const { return sum_of_squares_; }
  double log_mean() const { return log_scale_ + std::log(sum_ / draws_); }

  // Even weights do not rule out a part of the set that is too rare to have been drawn, so the
  // error is never below two draws' share. `unseen` is Tail::unseen_share.
  double se_of_log_mean(double unseen) const {
    if (sum_ == 0 || draws_ < 2) return INFINITY;
    const double variance = std::max(0.0, draws_ / effective_size() - 1) / (draws_ - 1);
    return std::sqrt(variance + 4 / (draws_ * draws_) + unseen * unseen);
  }
  double se_of_log_mean() const { return se_of_log_mean(tail().unseen_share); }

  // Of the statistic along a chain's arms. It is empty for independent draws.
  const BlockMeans& arms() const { return arms_; }

  double effective_size() const {
    return sum_ > 0 ? sum_ * sum_ / sum_of_squares_ / arms_.correlation_time() : 0;
  }

  // The effective size that an error needs before it can be believed. Uneven weights are skewed,
  // so their mean takes longer to become normal. Draws that estimate nothing need less.
  double least_effective_size(bool estimates = true) const;

  // What a generalised Pareto law, fitted to the largest weights, says of them.
  struct Tail {
    double shape;  // NaN if they do not vary
    // The share of the total that lies in weights too rare to have been drawn. A run that lacks
    // them is too low and also looks too precise, so every error allows for it.
    double unseen_share;
  };
  Tail tail() const;

 private:
  double draws_ = 0;
  double dead_ends_ = 0;
  double log_scale_ = kDeadEnd;
  double sum_ = 0;
  double sum_of_squares_ = 0;
  BlockMeans arms_;
  double tail_cutoff_ = kDeadEnd;
  std::vector<double> tail_;  // every log weight above the cutoff
};

}  // namespace exactable
