#include "sum/tilted.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "estimate/tally.h"
#include "numeric/indices.h"
#include "numeric/special.h"
#include "run/checkpoint.h"
#include "sum/saddlepoint.h"
#include "sum/scheme.h"

namespace exactable {
namespace {

struct Schemes {
  Indices order;  // the variable at each place
  Lineup lineup;
  std::optional<Scheme> blocks;
  std::optional<Scheme> jump;

  Schemes(const SumProblem& problem, Indices variables)
      : order(std::move(variables)), lineup(subset(problem.prior_of, order)) {}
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

// About how many variables hold the total between them. It is far below their number where each is
// nearly always at an end of its range, as a gamma variable of small shape is.
double carriers(const SumProblem& problem, const std::vector<Grid>& grids,
                const Saddlepoint& saddle) {
  std::vector<double> distances;
  for (std::size_t i = 0; i < grids.size(); ++i) {
    const double mean = TiltedGrid(grids[i], saddle.theta).mean();
    distances.push_back(std::min(mean - problem.priors[i].lower, problem.priors[i].upper - mean));
  }
  double sum = 0;
  for (const std::uint32_t prior : problem.prior_of) sum += distances[prior];
  return std::pow(sum / saddle.sd, 2);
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
  Indices order = first_indices(problem.prior_of.size());
  const auto sooner = [&](auto a, auto b) {
    return ranks[problem.prior_of[a]] < ranks[problem.prior_of[b]];
  };
  if (priors.size() > 1) std::stable_sort(order.begin(), order.end(), sooner);

  const std::size_t count = order.size();
  auto schemes = std::make_shared<Schemes>(problem, std::move(order));
  const auto by_variance = [&](std::size_t i) {
    return may_take(i) ? std::log(ranks[i].second + 1e-300) : kDeadEnd;
  };
  schemes->blocks.emplace(problem, schemes->lineup, Tilts(grids, ladder(saddle, count)),
                          std::min<std::size_t>(count, 6), by_variance);

  const auto can_jump = [&](const Prior& p) {
    return p.heavy_tailed && (saddle.theta * saddle.sd > -3 || p.lower < p.center - 100 * p.spread);
  };
  if (std::any_of(priors.begin(), priors.end(), can_jump)) {
    const Jump jump = find_jump(problem, grids, saddle.theta);
    schemes->jump.emplace(
        problem, schemes->lineup, Tilts(std::move(grids), {jump.theta}), count,
        [&](std::size_t i) { return may_take(i) ? jump.log_densities[i] : kDeadEnd; });
  } else if (count <= 30 || carriers(problem, grids, saddle) <= 30) {
    // Among a few skewed variables, any one may hold most of the total.
    schemes->jump.emplace(problem, schemes->lineup, Tilts(std::move(grids), {saddle.theta}), count,
                          by_variance);
  }
  return schemes;
}

// `jumps` is the share of the draws that come from the second scheme.
double draw_from_both(const SumProblem& problem, const Schemes& schemes, double jumps,
                      Random& random, double* values) {
  const bool jumped = random.uniform() < jumps;
  const double share = jumped ? jumps : 1 - jumps;
  const double own = (jumped ? schemes.jump : schemes.blocks)->walk(&random, values);
  const double other = (jumped ? schemes.blocks : schemes.jump)->walk(nullptr, values);
  const double log_prior = schemes.lineup.log_prior(problem, values, 0, schemes.lineup.size());
  if (log_prior == kDeadEnd) return kDeadEnd;
  return log_prior - log_sum_exp({own + std::log(share), other + std::log(1 - share)});
}

Sampler mixture(const SumProblem& problem, const std::shared_ptr<const Schemes>& schemes,
                double jumps) {
  const std::size_t width = problem.prior_of.size();
  const auto fill = [&problem, schemes, jumps, width, by_place = std::vector<double>(width)](
                        StreamKey key, Block& block) mutable {
    Random random(key);
    block.values.resize(block.size() * width);
    for (std::size_t draw = 0; draw < block.size(); ++draw) {
      block.log_weights[draw] =
          jumps > 0 ? draw_from_both(problem, *schemes, jumps, random, by_place.data())
                    : schemes->blocks->draw_with_endings(random, by_place.data());
      double* const values = &block.values[draw * width];
      for (std::size_t i = 0; i < width; ++i) values[schemes->order[i]] = by_place[i];
    }
  };
  Sampler sampler;
  sampler.recipe = {"tilted", {jumps}, true};
  sampler.make_filler = [fill] { return BlockFiller(fill); };
  sampler.kind = DrawKind::kWeighted;
  sampler.work_per_draw = (schemes->blocks->work() + (jumps > 0 ? schemes->jump->work() : 0)) *
                          (problem.thread_safe ? 1 : 40);
  sampler.thread_safe = problem.thread_safe;
  return sampler;
}

}  // namespace

// Some of each scheme is always kept, as insurance against what a short pilot misses.
Sampler tilted_sampler(const SumProblem& problem, const RunSettings& settings,
                       std::optional<double> jumps) {
  const std::shared_ptr<const Schemes> schemes = plan_schemes(problem);
  if (jumps || !schemes->jump) return mixture(problem, schemes, jumps.value_or(0));
  const double draws = std::clamp(settings.draws / 20, 16.0, 500.0);
  double best = 0.5;
  double most = 0;
  for (const double share : {0.5, 0.1, 0.9}) {
    const double effective =
        pilot_weights(mixture(problem, schemes, share), settings, draws).effective_size();
    if (effective > most) best = share;
    most = std::max(most, effective);
  }
  return mixture(problem, schemes, best);
}

}  // namespace exactable
