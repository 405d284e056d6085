#include "sum/scheme.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "numeric/search.h"
#include "numeric/special.h"
#include "run/sampler.h"

namespace exactable {
namespace {

constexpr std::size_t kEndingBlocks = 10;
constexpr std::size_t kMostEndings = 8;

// A place drawn in proportion to exp(terms), whose log sum is given.
std::size_t draw_place(const std::vector<double>& terms, double log_sum, Random& random) {
  double rest = random.uniform();
  std::size_t place = 0;
  while (place + 1 < terms.size() && (rest -= std::exp(terms[place] - log_sum)) > 0) ++place;
  return place;
}

}  // namespace

Lineup::Lineup(std::vector<std::uint32_t> priors)
    : priors_(std::move(priors)), run_ends_(priors_.size()) {
  for (std::size_t i = size(); i-- > 0;) {
    const bool goes_on = i + 1 < size() && priors_[i + 1] == priors_[i];
    run_ends_[i] = goes_on ? run_ends_[i + 1] : static_cast<std::uint32_t>(i + 1);
  }
}

double Lineup::log_prior(const SumProblem& problem, const double* values, std::size_t first,
                         std::size_t end) const {
  double sum = 0;
  each_run(first, end, [&](std::size_t prior, std::size_t from, std::size_t count) {
    sum += problem.priors[prior].log_density_of(values + from, count);
  });
  return sum;
}

Scheme::Scheme(const SumProblem& problem, const Lineup& lineup, Tilts tilts, std::size_t last_block,
               const std::function<double(std::size_t)>& log_chance_to_take)
    : problem_(problem), lineup_(lineup), tilts_(std::move(tilts)) {
  const std::size_t closing = lineup.size() - last_block;
  // Each block takes this share of the variables left. Smaller ones cost time and save variance.
  const double share = std::clamp(2 / std::sqrt(static_cast<double>(lineup.size())), 0.005, 0.04);
  for (std::size_t start = 0; start < closing;) {
    starts_.push_back(start);
    start += static_cast<std::size_t>(std::max(1.0, share * (lineup.size() - start)));
  }
  starts_.push_back(closing);

  means_.assign(starts_.size(), std::vector<double>(tilts_.rungs()));
  std::optional<TiltedGrid> scratch;
  for (std::size_t rung = 0; rung < tilts_.rungs(); ++rung) {
    std::vector<double> by_prior;
    for (std::size_t prior = 0; prior < problem.priors.size(); ++prior) {
      if (prior % 64 == 0) checkpoint();
      by_prior.push_back(tilts_.at(rung, prior, scratch).mean());
    }
    double sum = 0;
    for (std::size_t block = starts_.size(), end = lineup.size(); block-- > 0;
         end = starts_[block]) {
      lineup.each_run(starts_[block], end, [&](std::size_t prior, auto, std::size_t count) {
        sum += by_prior[prior] * static_cast<double>(count);
      });
      means_[block][rung] = sum;
    }
  }

  for (std::size_t i = closing; i < lineup.size(); ++i) {
    log_takes_.push_back(log_chance_to_take(lineup.prior(i)));
  }
  // A tenth of the chance is shared evenly, in case an unlikely taker stands for a mode of its own.
  const double log_total = log_sum_exp(log_takes_);
  const auto takers = static_cast<double>(
      log_takes_.size() - std::count(log_takes_.begin(), log_takes_.end(), kDeadEnd));
  for (double& log_chance : log_takes_) {
    if (log_chance != kDeadEnd)
      log_chance = std::log(0.9 * std::exp(log_chance - log_total) + 0.1 / takers);
  }
}

double Scheme::work() const {
  return tilts_.work_per_draw() *
         static_cast<double>(lineup_.size() + 2 * log_takes_.size() + starts_.size());
}

double Scheme::walk(Random* random, double* values) const {
  return finish(0, random, values, {CompensatedSum(problem_.total)});
}

double Scheme::draw_with_endings(Random& random, double* values) const {
  const std::size_t block = starts_.size() - std::min(starts_.size(), kEndingBlocks);
  const std::size_t first = starts_[block];
  const std::size_t length = lineup_.size() - first;
  Progress at{CompensatedSum(problem_.total)};
  advance(0, block, &random, values, at);

  std::vector<double> scores(std::clamp<std::size_t>(first / (8 * length), 1, kMostEndings));
  std::vector<double> endings;
  for (double& score : scores) {
    const double log_chance = finish(block, &random, values, {at.left});
    score = lineup_.log_prior(problem_, values, first, first + length) - log_chance;
    endings.insert(endings.end(), values + first, values + first + length);
  }
  const double log_sum = log_sum_exp(scores);
  if (log_sum == kDeadEnd) return kDeadEnd;
  std::copy_n(&endings[length * draw_place(scores, log_sum, random)], length, values + first);
  return lineup_.log_prior(problem_, values, 0, first) - at.log_chance + log_sum -
         std::log(static_cast<double>(scores.size()));
}

// The one whose mean is nearest what is left, if the means rise with the tilt. Any would be valid.
std::size_t Scheme::rung_for(std::size_t block, double left) const {
  const std::vector<double>& means = means_[block];
  const double* above =
      first_failing(means.data(), means.size() - 1, [left](double mean) { return mean < left; });
  const auto rung = static_cast<std::size_t>(above - means.data());
  return rung - (rung > 0 && left - above[-1] < *above - left ? 1 : 0);
}

void Scheme::advance(std::size_t block, std::size_t end, Random* random, double* values,
                     Progress& at) const {
  std::optional<TiltedGrid> scratch;
  for (; block < end; ++block) {
    if (block % 16 == 0 && lineup_.size() - starts_[block] > 1000) checkpoint();
    const std::size_t rung = rung_for(block, at.left.value());
    lineup_.each_run(starts_[block], starts_[block + 1], [&](auto prior, auto first, auto count) {
      const TiltedGrid& grid = tilts_.at(rung, prior, scratch);
      double* const run = values + first;
      if (random != nullptr) at.log_chance += grid.draw(*random, run, count);
      for (std::size_t i = 0; random == nullptr && i < count; ++i) {
        at.log_chance += grid.log_density(run[i]);
      }
      at.left += -std::accumulate(run, run + count, 0.0);
    });
  }
}

// The chance sums over who might have taken the remainder, which keeps the weights bounded.
double Scheme::finish(std::size_t block, Random* random, double* values, Progress at) const {
  advance(block, starts_.size() - 1, random, values, at);
  const std::size_t rung = rung_for(starts_.size() - 1, at.left.value());
  std::optional<TiltedGrid> scratch;
  const auto grid = [&](std::size_t j) -> const TiltedGrid& {
    return tilts_.at(rung, lineup_.prior(starts_.back() + j), scratch);
  };
  values += starts_.back();
  std::vector<double> terms(log_takes_.size());
  const std::size_t taker = random != nullptr ? draw_place(log_takes_, 0, *random) : terms.size();
  if (random != nullptr) {
    for (std::size_t j = 0; j < terms.size(); ++j) {
      if (j == taker) continue;
      terms[j] = grid(j).draw(*random, values + j, 1);
      at.left += -values[j];
    }
    values[taker] = at.left.value();
  }
  for (std::size_t j = 0; j < terms.size(); ++j) {
    if (random == nullptr || j == taker) terms[j] = grid(j).log_density(values[j]);
    at.log_chance += terms[j];
    terms[j] = log_takes_[j] - terms[j];
  }
  return at.log_chance + log_sum_exp(terms);
}

}  // namespace exactable
