#include "estimate/weights.h"

#include <algorithm>
#include <cmath>
#include <functional>

#include "estimate/pareto.h"

namespace exactable {
namespace {

constexpr std::ptrdiff_t kTailSize = 1024;

}  // namespace

WeightSummary WeightSummary::fresh() const {
  WeightSummary empty;
  empty.tail_cutoff_ = tail_cutoff_;
  return empty;
}

std::vector<double> WeightSummary::take(const Block& block, DrawKind kind, std::size_t arms) {
  const std::vector<double>& log_weights = block.log_weights;
  arms_.take(block.values, arms);
  std::vector<double> weights(log_weights.size(), 1.0);
  draws_ = static_cast<double>(weights.size());
  if (kind != DrawKind::kWeighted) {
    log_scale_ = 0;
    sum_ = sum_of_squares_ = draws_;
    return weights;
  }
  for (const double log_weight : log_weights) {
    log_scale_ = std::max(log_scale_, log_weight);
    if (log_weight > tail_cutoff_) tail_.push_back(log_weight);
  }
  for (std::size_t i = 0; i < weights.size(); ++i) {
    const bool dead = log_weights[i] == kDeadEnd;
    weights[i] = dead ? 0 : std::exp(log_weights[i] - log_scale_);
    dead_ends_ += dead ? 1 : 0;
    sum_ += weights[i];
    sum_of_squares_ += weights[i] * weights[i];
  }
  return weights;
}

WeightSummary::Rescaling WeightSummary::merge(const WeightSummary& other) {
  const double common = std::max(log_scale_, other.log_scale_);
  const auto factor = [common](double own) { return own == common ? 1 : std::exp(own - common); };
  const Rescaling by{factor(log_scale_), factor(other.log_scale_)};
  log_scale_ = common;
  arms_.merge(other.arms_);
  draws_ += other.draws_;
  dead_ends_ += other.dead_ends_;
  sum_ = sum_ * by.mine + other.sum_ * by.theirs;
  sum_of_squares_ =
      sum_of_squares_ * by.mine * by.mine + other.sum_of_squares_ * by.theirs * by.theirs;

  tail_.insert(tail_.end(), other.tail_.begin(), other.tail_.end());
  if (tail_.size() > 2 * kTailSize) {
    std::nth_element(tail_.begin(), tail_.begin() + kTailSize, tail_.end(), std::greater<>());
    tail_cutoff_ = tail_[kTailSize];
    tail_.resize(kTailSize + 1);
  }
  return by;
}

double WeightSummary::least_effective_size(bool estimates) const {
  const double unevenness = sum_ > 0 ? (draws_ - dead_ends_) * sum_of_squares_ / (sum_ * sum_) : 1;
  return (estimates ? 30 : 1.5) + 100 * std::sqrt(std::max(unevenness - 1, 0.0));
}

// The tail's length follows Vehtari et al. (2024), up to what is kept.
WeightSummary::Tail WeightSummary::tail() const {
  const double live = draws_ - dead_ends_;
  const auto length =
      static_cast<std::size_t>(std::min({live / 5, 3 * std::sqrt(live), 1.0 * kTailSize}));
  if (length < 10 || tail_.size() <= length) return {ParetoTail().shape, 0};
  std::vector<double> largest = tail_;
  std::sort(largest.begin(), largest.end(), std::greater<>());
  const double threshold = std::exp(largest[length] - log_scale_);
  std::vector<double> excesses;
  for (std::size_t i = length; i-- > 0;) {
    // Weights that differ only by rounding are ties, and say nothing about the tail.
    const double excess = std::exp(largest[i] - log_scale_) - threshold;
    if (excess > 1e-4 * threshold) excesses.push_back(excess);
  }
  const ParetoTail fit = fit_pareto(excesses);
  // Weights whose largest comes up again and again have reached their bound.
  if (std::isnan(fit.shape) || largest[0] - largest[2] < 1e-4) return {fit.shape, 0};

  // The mean excess beyond the size that a run reaches once. The shape is itself uncertain, and is
  // taken at the upper end of its error.
  const auto count = static_cast<double>(excesses.size());
  const double shape = std::min(fit.shape + 1.5 / std::sqrt(count), 0.85);
  const double scale = std::min(fit.scale * std::pow(count, shape), 3 * excesses.back());
  return {fit.shape, scale / (1 - shape) / sum_};
}

}  // namespace exactable
