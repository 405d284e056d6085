#include "sum/tilted.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <utility>

#include "core/checkpoint.h"
#include "core/special.h"
#include "sum/grid.h"

namespace exactable {
namespace {

constexpr double kBlockShare = 0.04;  // of the variables left
constexpr double kMostCachedKnots = 4e6;

// The grids at a ladder of tilts, fine near the saddlepoint and coarser further out. With many
// distinct priors only the middle of the ladder is kept, and the rest is rebuilt on demand.
class Tilts {
 public:
  Tilts(std::vector<Grid> grids, std::vector<double> thetas)
      : grids_(std::move(grids)), thetas_(std::move(thetas)), cache_(thetas_.size()) {
    double knots = 0;
    for (const Grid& grid : grids_) knots += static_cast<double>(grid.size());
    const double reach = kMostCachedKnots / knots / 2;
    for (std::size_t rung = 0; rung < thetas_.size(); ++rung) {
      if (std::abs(rung - (thetas_.size() - 1) / 2.0) > reach) continue;
      checkpoint();
      for (const Grid& grid : grids_) cache_[rung].emplace_back(grid, thetas_[rung]);
    }
    work_per_draw_ =
        reach > thetas_.size() / 2.0 ? 50 : 15 * knots / static_cast<double>(grids_.size());
  }

  std::size_t rungs() const { return thetas_.size(); }
  double work_per_draw() const { return work_per_draw_; }

  const TiltedGrid& at(std::size_t rung, std::size_t prior,
                       std::optional<TiltedGrid>& scratch) const {
    return cache_[rung].empty() ? scratch.emplace(grids_[prior], thetas_[rung])
                                : cache_[rung][prior];
  }

 private:
  std::vector<Grid> grids_;
  std::vector<double> thetas_;
  std::vector<std::vector<TiltedGrid>> cache_;
  double work_per_draw_ = 0;
};

// Blocks of variables, of which the last has one variable that takes the remainder.
class Scheme {
 public:
  Scheme(const SumProblem& problem, Tilts tilts, std::vector<std::uint32_t> order,
         std::size_t last_block)
      : problem_(problem), tilts_(std::move(tilts)), order_(std::move(order)) {
    const std::size_t closing = order_.size() - last_block;
    for (std::size_t start = 0; start < closing;) {
      starts_.push_back(start);
      start += static_cast<std::size_t>(std::max(1.0, kBlockShare * (order_.size() - start)));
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
      for (std::size_t block = starts_.size(), i = order_.size(); block-- > 0;) {
        while (i > starts_[block]) sum += by_prior[problem.prior_of[order_[--i]]];
        means_[block][rung] = sum;
      }
    }
  }

  Scheme(const Scheme&) = delete;  // the tilted grids point into it
  Scheme& operator=(const Scheme&) = delete;

  // Sets each closing variable's log chance of taking the remainder, up to a constant.
  template <class LogChance>
  void share_remainder(LogChance log_chance_of) {
    for (std::size_t i = starts_.back(); i < order_.size(); ++i) {
      log_takes_.push_back(log_chance_of(problem_.prior_of[order_[i]]));
    }
    const double log_total = log_sum_exp(log_takes_);
    for (double& log_chance : log_takes_) log_chance -= log_total;
  }

  double work() const {
    return tilts_.work_per_draw() * static_cast<double>(order_.size() + 2 * log_takes_.size());
  }

  // Draws the values if there is a generator. Either way, returns their log chance.
  double walk(Random* random, double* values) const {
    std::optional<TiltedGrid> scratch;
    double log_chance = 0;
    long double left = problem_.total;
    for (std::size_t block = 0; block + 1 < starts_.size(); ++block) {
      if (order_.size() - starts_[block] > 1000) checkpoint();
      const std::size_t rung = rung_for(block, static_cast<double>(left));
      for (std::size_t i = starts_[block]; i < starts_[block + 1]; ++i) {
        const TiltedGrid& grid = tilts_.at(rung, problem_.prior_of[order_[i]], scratch);
        double& value = values[order_[i]];
        if (random != nullptr) value = grid.draw(*random, log_chance);
        if (random == nullptr) log_chance += grid.log_density(value);
        left -= value;
      }
    }
    return log_chance + close(random, left, values);
  }

 private:
  std::size_t rung_for(std::size_t block, double left) const {
    const std::vector<double>& means = means_[block];
    const auto nearer = [left](double a, double b) {
      return std::abs(a - left) < std::abs(b - left);
    };
    return static_cast<std::size_t>(std::min_element(means.begin(), means.end(), nearer) -
                                    means.begin());
  }

  // The chance sums over who might have taken the remainder, which keeps the weights bounded.
  double close(Random* random, long double left, double* values) const {
    const std::size_t first = starts_.back();
    const std::size_t rung = rung_for(starts_.size() - 1, static_cast<double>(left));
    std::optional<TiltedGrid> scratch;
    const auto grid = [&](std::size_t j) -> const TiltedGrid& {
      return tilts_.at(rung, problem_.prior_of[order_[first + j]], scratch);
    };
    std::vector<double> terms(log_takes_.size());
    std::size_t taker = terms.size();
    if (random != nullptr) {
      double rest = random->uniform();
      for (taker = 0; taker + 1 < terms.size() && (rest -= std::exp(log_takes_[taker])) > 0;)
        ++taker;
      for (std::size_t j = 0; j < terms.size(); ++j) {
        if (j != taker) left -= values[order_[first + j]] = grid(j).draw(*random, terms[j]);
      }
      values[order_[first + taker]] = static_cast<double>(left);
    }
    double log_chance = 0;
    for (std::size_t j = 0; j < terms.size(); ++j) {
      if (random == nullptr || j == taker)
        terms[j] = grid(j).log_density(values[order_[first + j]]);
      log_chance += terms[j];
      terms[j] = log_takes_[j] - terms[j];
    }
    return log_chance + log_sum_exp(terms);
  }

  const SumProblem& problem_;
  Tilts tilts_;
  std::vector<std::uint32_t> order_;
  std::vector<std::size_t> starts_;
  std::vector<std::vector<double>> means_;  // of the variables from each block on, at each rung
  std::vector<double> log_takes_;
};

struct Schemes {
  std::optional<Scheme> blocks;
  std::optional<Scheme> jump;
};

std::vector<double> ladder(const Saddlepoint& saddle, double variables) {
  const double reach = 60 * std::sqrt(variables);  // in units of 1 / sd
  const int rungs = static_cast<int>(std::asinh(reach) / 0.25);
  std::vector<double> thetas;
  for (int rung = -rungs; rung <= rungs; ++rung) {
    thetas.push_back(saddle.theta + std::sinh(0.25 * rung) / std::max(saddle.sd, 1e-140));
  }
  return thetas;
}

struct Jump {
  double theta = 0;
  std::vector<double> log_densities;  // of each prior, were it to take the excess
};

// The others lean towards the total too, by the slope of the log density at the jump.
Jump find_jump(const SumProblem& problem, std::vector<Grid>& grids, double saddle_theta) {
  Jump jump;
  for (int round = 0;; ++round) {
    std::vector<double> means;
    for (Grid& grid : grids) {
      checkpoint();
      grid.refine(jump.theta, variance_share(problem));
      means.push_back(TiltedGrid(grid, jump.theta).mean());
    }
    double excess = problem.total;
    for (const std::uint32_t prior : problem.prior_of) excess -= means[prior];
    const auto log_density = [&](std::size_t i, double share) {
      const double x = means[i] + share * excess;
      return std::max(
          problem.priors[i].log_density_at(problem.priors[i].discrete ? std::round(x) : x), -1e6);
    };
    jump.log_densities.clear();
    for (std::size_t i = 0; i < grids.size(); ++i) jump.log_densities.push_back(log_density(i, 1));
    const auto likeliest = static_cast<std::size_t>(
        std::max_element(jump.log_densities.begin(), jump.log_densities.end()) -
        jump.log_densities.begin());
    const double slope =
        (log_density(likeliest, 0.95) - log_density(likeliest, 1)) / (0.05 * excess);
    const double share_of_saddle = slope / saddle_theta;
    if (round == 3 || !(share_of_saddle > 0 && share_of_saddle < 1)) return jump;
    jump.theta = slope;
  }
}

std::shared_ptr<const Schemes> plan_schemes(const SumProblem& problem) {
  const std::vector<Prior>& priors = problem.priors;
  std::vector<Grid> grids(priors.begin(), priors.end());
  const Saddlepoint saddle = find_saddlepoint(problem, grids);
  // A count cannot take a remainder that a continuous variable has left.
  const bool counts =
      std::all_of(priors.begin(), priors.end(), [](const Prior& p) { return p.discrete; });
  const auto may_take = [&](std::size_t prior) { return counts || !priors[prior].discrete; };
  std::vector<std::pair<bool, double>> ranks;
  for (std::size_t i = 0; i < grids.size(); ++i)
    ranks.emplace_back(may_take(i), TiltedGrid(grids[i], saddle.theta).variance());
  std::vector<std::uint32_t> order(problem.prior_of.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](auto a, auto b) {
    return ranks[problem.prior_of[a]] < ranks[problem.prior_of[b]];
  });

  auto schemes = std::make_shared<Schemes>();
  schemes->blocks.emplace(problem, Tilts(grids, ladder(saddle, order.size())), order,
                          std::min<std::size_t>(order.size(), 6));
  const auto by_variance = [&](std::size_t i) {
    return may_take(i) ? std::log(ranks[i].second + 1e-300) : kDeadEnd;
  };
  schemes->blocks->share_remainder(by_variance);

  const auto can_jump = [&](const Prior& p) {
    return p.heavy_tailed && (saddle.theta * saddle.sd > -3 || p.lower < p.center - 100 * p.spread);
  };
  if (std::any_of(priors.begin(), priors.end(), can_jump)) {
    const Jump jump = find_jump(problem, grids, saddle.theta);
    schemes->jump.emplace(problem, Tilts(std::move(grids), {jump.theta}), order, order.size());
    schemes->jump->share_remainder(
        [&](std::size_t i) { return may_take(i) ? jump.log_densities[i] : kDeadEnd; });
  } else if (order.size() <= 30) {
    // Among a few skewed variables, any one may hold most of the total.
    schemes->jump.emplace(problem, Tilts(std::move(grids), {saddle.theta}), order, order.size());
    schemes->jump->share_remainder(by_variance);
  }
  return schemes;
}

// `jumps` is the share of the draws that come from the second scheme.
Sampler mixture(const SumProblem& problem, const std::shared_ptr<const Schemes>& schemes,
                double jumps) {
  const auto fill = [&problem, schemes, jumps](StreamKey key, Block& block) {
    const std::size_t width = problem.prior_of.size();
    Random random(key);
    block.values.resize(block.size() * width);
    for (std::size_t draw = 0; draw < block.size(); ++draw) {
      double* values = &block.values[draw * width];
      const bool jumped = random.uniform() < jumps;
      double log_chance = (jumped ? schemes->jump : schemes->blocks)->walk(&random, values);
      if (jumps > 0 && jumps < 1) {
        const double own = jumped ? jumps : 1 - jumps;
        const double other = (jumped ? schemes->blocks : schemes->jump)->walk(nullptr, values);
        log_chance = log_sum_exp({log_chance + std::log(own), other + std::log(1 - own)});
      }
      double log_prior = 0;
      for (std::size_t i = 0; i < width; ++i)
        log_prior += problem.priors[problem.prior_of[i]].log_density_at(values[i]);
      block.log_weights[draw] = log_prior == kDeadEnd ? kDeadEnd : log_prior - log_chance;
    }
  };
  Sampler sampler;
  sampler.make_filler = [fill] { return BlockFiller(fill); };
  sampler.kind = DrawKind::kWeighted;
  sampler.work_per_draw = (schemes->blocks->work() + (jumps > 0 ? schemes->jump->work() : 0)) *
                          (problem.thread_safe ? 1 : 40);
  sampler.thread_safe = problem.thread_safe;
  return sampler;
}

}  // namespace

// Some of each scheme is always kept, as insurance against what a short pilot misses.
Sampler tilted_sampler(const SumProblem& problem, const RunSettings& settings) {
  const std::shared_ptr<const Schemes> schemes = plan_schemes(problem);
  if (!schemes->jump) return mixture(problem, schemes, 0);
  const double draws = std::clamp(settings.draws / 20, 16.0, 500.0);
  double best = 0.5;
  double most = 0;
  for (const double jumps : {0.5, 0.1, 0.9}) {
    const double effective = pilot_weights(mixture(problem, schemes, jumps), settings, draws).effective_size();
    if (effective > most) best = jumps;
    most = std::max(most, effective);
  }
  return mixture(problem, schemes, best);
}

}  // namespace exactable
