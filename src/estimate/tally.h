#pragma once

// The loop behind every simulation. It draws blocks on threads, folds each into an accumulator,
// which is a job's running sums, and asks a stopping rule whether that is enough.

#include <algorithm>
#include <cmath>
#include <memory>
#include <mutex>
#include <utility>

#include "estimate/weights.h"
#include "run/checkpoint.h"
#include "run/runner.h"
#include "run/sampler.h"
#include "run/settings.h"

namespace exactable {

// The weights of some draws, and the job's own sums over them. An accumulator provides
//   fresh()              an empty accumulator for the same job,
//   take(block, weights) which fills an empty one,
//   rescale(factor)      which multiplies every weight taken so far, and
//   merge(later)         which appends another's draws.
template <class Accumulator>
struct Tally {
  WeightSummary weights;
  Accumulator sums;

  void merge(Tally& later) {
    const WeightSummary::Rescaling by = weights.merge(later.weights);
    if (by.mine != 1) sums.rescale(by.mine);
    if (by.theirs != 1) later.sums.rescale(by.theirs);
    sums.merge(later.sums);
  }
};

struct WeightsOnly {
  static WeightsOnly fresh() { return {}; }
  void take(const Block& /*block*/, const std::vector<double>& /*weights*/) {}
  void rescale(double /*factor*/) {}
  void merge(const WeightsOnly& /*later*/) {}
};

// Blocks are long enough to hide the cost of a merge, and short enough to stop promptly.
inline std::uint64_t block_size(const Sampler& sampler) {
  if (sampler.kind == DrawKind::kChain) return sampler.arms.count * sampler.arms.length;
  const double grains = std::min(2e5 / sampler.work_per_draw, 4096.0) / sampler.grain;
  return sampler.grain * static_cast<std::uint64_t>(std::max(grains, 1.0));
}

inline double affordable_draws(const Sampler& sampler, const Budget& budget) {
  const double draws = std::clamp(budget.for_sampling() / sampler.work_per_draw, 100.0, 1e15);
  if (sampler.kind != DrawKind::kChain) return std::floor(draws);
  const auto block = static_cast<double>(block_size(sampler));
  return block * std::max(kArms / sampler.arms.count, std::floor(draws / block));
}

// Makes `draws` draws, unless `enough(tally)` holds sooner.
template <class Accumulator, class StoppingRule>
Tally<Accumulator> accumulate_up_to(std::uint64_t draws, const Sampler& sampler,
                                    const RunSettings& settings, Accumulator empty,
                                    StoppingRule enough) {
  const Run run{sampler.recipe, settings.key, draws, block_size(sampler), settings.variant};
  const BlockSource elsewhere =
      settings.exchange ? settings.exchange(run, sampler.work_per_draw) : nullptr;
  Tally<Accumulator> total{{}, std::move(empty)};
  std::mutex total_mutex;

  const auto fresh_part = [&] {
    const std::lock_guard<std::mutex> lock(total_mutex);
    return std::make_shared<Tally<Accumulator>>(
        Tally<Accumulator>{total.weights.fresh(), total.sums.fresh()});
  };
  const auto make_worker = [&]() -> BlockWorker {
    return [&, fill = sampler.make_filler(), block = Block()](std::uint64_t number) mutable {
      if (elsewhere) {
        elsewhere(number, block);
      } else {
        run.fill(fill, number, block);
      }
      auto part = fresh_part();
      part->sums.take(block, part->weights.take(block, sampler.kind, sampler.arms.count));
      return BlockMerge([&, part] {
        const std::lock_guard<std::mutex> lock(total_mutex);
        total.merge(*part);
        draws_so_far.store(total.weights.draws(), std::memory_order_relaxed);
        return enough(total);
      });
    };
  };
  run_blocks(run.blocks(), sampler.thread_safe && !elsewhere ? settings.threads : 1, make_worker);
  return total;
}

// Makes `settings.draws` draws, or as many as the deadline allows. If that is 0, it stops when
// `enough(tally, unseen_share)` holds, when the budget is spent, or when the weights have collapsed
// so far that the rest of the budget would not help.
template <class Accumulator, class StoppingRule>
Tally<Accumulator> accumulate(const Sampler& sampler, const RunSettings& settings,
                              Accumulator empty, StoppingRule enough) {
  const bool fixed = settings.draws > 0;
  const double most = fixed ? settings.draws : affordable_draws(sampler, settings.budget);
  double next_look = 0;  // fitting the tail of the weights is too slow to do after every block
  const auto stops = [&](const Tally<Accumulator>& tally) {
    const WeightSummary& weights = tally.weights;
    if (sampler.kind == DrawKind::kChain && weights.arms().blocks() < kArms) return false;
    if (settings.budget.is_late()) return true;
    if (fixed) return false;
    const bool hopeless =
        weights.draws() >= std::max(0.05 * most, 1000.0) && weights.effective_size() < 40;
    if (hopeless || weights.draws() < next_look || !enough(tally, 0)) return hopeless;
    next_look = 1.05 * weights.draws();
    return weights.effective_size() >= weights.least_effective_size() &&
           enough(tally, weights.tail().unseen_share);
  };
  return accumulate_up_to(static_cast<std::uint64_t>(most), sampler, settings, std::move(empty),
                          stops);
}

// A short run on a stream of its own, so that a choice made from it cannot bias the run proper.
inline WeightSummary pilot_weights(const Sampler& sampler, RunSettings settings, double draws) {
  settings.key = settings.key.child(kPilotStream);
  settings.draws = draws;
  settings.exchange = nullptr;
  settings.budget.deadline = INFINITY;
  const auto never = [](const Tally<WeightsOnly>& /*tally*/, double /*unseen*/) { return false; };
  return accumulate(sampler, settings, WeightsOnly(), never).weights;
}

}  // namespace exactable
