#include "engines/tail/tail.h"

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>

#include "engines/tail/probes.h"

namespace exactable {
namespace {

constexpr double kLongestRun = 100;  // in trips

double burn_in_of(const TailPlan& plan) {
  return std::max(12 * plan.sweep, plan.steps_per_trip / 10);
}

// The last bits of a remembered statistic depend on what a thread has seen before. A result must
// not, so the lift is rounded.
double weight_under(double lift) {
  return lift < 25 ? std::exp(static_cast<float>(std::lrint(-1024 * lift)) / 1024) : 0;
}

// A run starts from the null law on the base, and ends after a fixed number of steps there. By
// Kac's formula, a sum over it, with the ladder's weights undone, has a mean in proportion to that
// under the null law. So runs are independent draws, and their number needs no correction.
//
// The run's weight is its sum over the tail, and its value is its sum over all tables. That is NaN
// if the run did not end.
void run_once(Climber& climber, const TailPlan& plan, const Ladder& flat, StreamKey key,
              double& log_weight, double& value) {
  const double most_steps = climber.steps() + kLongestRun * plan.steps_per_trip + burn_in_of(plan);
  climber.start(plan.anchor, plan.anchor, flat, key);
  for (double visits = 0; visits < burn_in_of(plan) / 2 && climber.steps() < most_steps;) {
    climber.step();
    visits += climber.at_base() ? 1 : 0;
  }
  climber.follow(plan.ladder);
  double visits = 0;
  double hits = 0;
  double sum = 0;
  double weight = 1;
  while (visits < plan.base_steps_per_trip && climber.steps() < most_steps) {
    if (climber.step()) weight = weight_under(climber.lift());
    visits += climber.at_base() ? 1 : 0;
    hits += climber.at_top() ? 1 : 0;
    sum += weight;
  }
  log_weight = std::log(hits / plan.base_steps_per_trip) - plan.ladder.heights().back();
  value = climber.steps() < most_steps ? sum / plan.base_steps_per_trip : NAN;
}

// The runs' values, which their weights play no part in.
struct RunValues {
  double count = 0;
  double sum = 0;
  double sum_of_squares = 0;

  static RunValues fresh() { return {}; }
  void take(const Block& block, const std::vector<double>& /*weights*/) {
    for (const double value : block.values) {
      if (!std::isnan(value)) merge({1, value, value * value});
    }
  }
  void rescale(double /*factor*/) {}
  void merge(const RunValues& later) {
    count += later.count;
    sum += later.sum;
    sum_of_squares += later.sum_of_squares;
  }
};

// The two sums rise and fall together, so leaving out their covariance errs on the safe side.
double se_of_log(const Tally<RunValues>& tally, double unseen) {
  const RunValues& values = tally.sums;
  const double variance = values.sum_of_squares / (values.sum * values.sum) - 1 / values.count;
  return std::hypot(tally.weights.se_of_log_mean(unseen), std::sqrt(std::max(variance, 0.0)));
}

// Both arguments must outlive the result.
Sampler tail_sampler(const Terrain& terrain, const TailPlan& plan) {
  Sampler sampler;
  sampler.recipe = {tail_engine().name(), plan.choices()};
  sampler.kind = DrawKind::kWeighted;
  sampler.work_per_draw = (plan.steps_per_trip + burn_in_of(plan)) * plan.work_per_step;
  sampler.thread_safe = terrain.statistic.thread_safe;
  sampler.make_filler = [&terrain, &plan]() -> BlockFiller {
    return [&plan, flat = Ladder::flat(plan.ladder.base(), plan.ladder.top()),
            climber = std::make_shared<Climber>(terrain, plan.scale, plan.sweep)](StreamKey key,
                                                                                  Block& block) {
      block.values.resize(block.size());
      for (std::size_t i = 0; i < block.size(); ++i) {
        run_once(*climber, plan, flat, key.child(i), block.log_weights[i], block.values[i]);
      }
    };
  };
  return sampler;
}

class TailEngine final : public Engine {
 public:
  std::string name() const override { return "tail"; }
  Approach approach() const override { return Approach::kTail; }
  bool does(Goal goal) const override { return goal == Goal::kTest; }

  Sampler sampler(const TableProblem& problem, const Statistic* statistic,
                  const std::vector<double>& choices,
                  const LazySampler& /*independent*/) const override {
    const auto source = std::make_shared<const std::pair<Terrain, TailPlan>>(
        Terrain(problem, *statistic), TailPlan::from_choices(choices, problem.fiber.cells()));
    Sampler sampler = tail_sampler(source->first, source->second);
    sampler.source = source;
    return sampler;
  }
};

}  // namespace

const Engine& tail_engine() {
  static const TailEngine engine;
  return engine;
}

PValue estimate_far_tail(const Terrain& terrain, const TailPlan& plan, double target,
                         double most_work) {
  RunSettings settings = terrain.problem.run;
  settings.key = settings.key.child(kTailStream);
  settings.budget.sampling = settings.budget.least_sampling = most_work;
  const Sampler sampler = tail_sampler(terrain, plan);
  const auto enough = [target](const Tally<RunValues>& tally, double unseen) {
    return se_of_log(tally, unseen) <= target;
  };
  const Tally<RunValues> tally = accumulate(sampler, settings, RunValues(), enough);

  const double log_p = tally.weights.log_mean() - std::log(tally.sums.sum / tally.sums.count);
  PValue p = PValue::from_log(log_p, se_of_log(tally, tally.weights.tail().unseen_share));
  Diagnostics& found = p.diagnostics = diagnose(tally.weights, sampler);
  found.dead_end_share = Diagnostics::kNone;  // a run that misses the tail is no fault
  if (tally.weights.sum() == 0) found.doubt = "no run reached the tail";
  if (tally.sums.count < found.draws) found.doubt = "the chain stuck in part of the tail";
  if (found.reliable()) found.doubt = doubt_about_modes(terrain, plan);
  return p;
}

}  // namespace exactable
