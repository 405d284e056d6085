#pragma once

// One way to draw variables that add up to a total. They go in blocks, each at the tilt (see
// grid.h) that suits what is left. A rung is one of a fixed ladder of tilts, and the taker is the
// variable that gets the remainder.

#include <cstdint>
#include <functional>
#include <vector>

#include "numeric/compensated_sum.h"
#include "sum/tilts.h"

namespace exactable {

// The variables in the order of drawing, as runs that share a prior.
class Lineup {
 public:
  explicit Lineup(std::vector<std::uint32_t> priors);

  std::size_t size() const { return priors_.size(); }
  std::uint32_t prior(std::size_t place) const { return priors_[place]; }

  // Calls visit(prior, first, count) for each run, or part of one, in a range of places.
  template <class Visit>
  void each_run(std::size_t first, std::size_t end, Visit visit) const {
    while (first < end) {
      const std::size_t next = std::min<std::size_t>(run_ends_[first], end);
      visit(priors_[first], first, next - first);
      first = next;
    }
  }

  double log_prior(const SumProblem& problem, const double* values, std::size_t first,
                   std::size_t end) const;

 private:
  std::vector<std::uint32_t> priors_;
  std::vector<std::uint32_t> run_ends_;
};

// Draws the variables in blocks, of which the last has one variable that takes the remainder.
// Values are by place in the lineup.
class Scheme {
 public:
  // `log_chance_to_take(prior)` is, up to a constant, that of taking the remainder.
  Scheme(const SumProblem& problem, const Lineup& lineup, Tilts tilts, std::size_t last_block,
         const std::function<double(std::size_t)>& log_chance_to_take);

  Scheme(const Scheme&) = delete;  // the tilted grids point into it
  Scheme& operator=(const Scheme&) = delete;

  double work() const;

  // Draws the values if there is a generator. Either way, returns their log chance.
  double walk(Random* random, double* values) const;

  // Draws the values, and returns their log weight. The last few variables cause most of its
  // variance, so they are drawn several times over. One ending is kept, with the mean weight.
  double draw_with_endings(Random& random, double* values) const;

 private:
  struct Progress {
    CompensatedSum left;  // of the total
    double log_chance = 0;
  };

  std::size_t rung_for(std::size_t block, double left) const;
  void advance(std::size_t block, std::size_t end, Random* random, double* values,
               Progress& at) const;
  double finish(std::size_t block, Random* random, double* values, Progress at) const;

  const SumProblem& problem_;
  const Lineup& lineup_;
  Tilts tilts_;
  std::vector<std::size_t> starts_;
  std::vector<std::vector<double>> means_;  // of the variables from each block on, at each rung
  std::vector<double> log_takes_;
};

}  // namespace exactable
