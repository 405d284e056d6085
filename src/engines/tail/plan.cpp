#include "engines/tail/plan.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "statistic/measured_ties.h"

namespace exactable {
namespace {

constexpr double kMostGaps = 1000;
constexpr double kLeastWorkPerStep = 25;
constexpr int kSettledTrips = 16;
constexpr double kTemperedInverseTemperature = 0.25;
// A trip takes a few times the square of the ladder's length, in sweeps. At this many times, the
// climber must have been held up by a barrier.
constexpr double kSlowTrip = 100;

// A probability or a product can span so many powers of ten that no straight lines would follow it.
Scale scale_for(const Terrain& terrain, const Bulk& bulk, double sign, double threshold) {
  const double one = sign * bulk.values.front() / threshold;
  const double other = sign * bulk.values.back() / threshold;
  const bool vast = std::min(one, other) > 0 && std::abs(std::log(std::sqrt(one * other))) > 9;
  return {sign, vast && !terrain.statistic.ties ? (threshold > 0 ? 1 : -1) : 0};
}

// What a climber did over some trips.
struct Travels {
  double trips = 0;
  double steps = 0;
  double base_steps = 0;
  double top_steps = 0;
  double top_log_weights = 0;
  std::vector<double> gap_steps;
  std::vector<double> gap_squares;  // of the changes of the value, in widths of the gap

  explicit Travels(const Ladder& ladder) : gap_steps(ladder.gaps()), gap_squares(ladder.gaps()) {}

  void step(Climber& climber, const Ladder& ladder) {
    const std::size_t rung = climber.place().rung;
    const double from = ladder.within(climber.value());
    climber.step();
    ++steps;
    base_steps += climber.at_base() ? 1 : 0;
    top_steps += climber.at_top() ? 1 : 0;
    top_log_weights += climber.at_top() ? climber.log_weight() : 0;
    if (from == ladder.base()) return;
    const double width = ladder.rungs()[rung + 1] - ladder.rungs()[rung];
    const double change = (ladder.within(climber.value()) - from) / width;
    ++gap_steps[rung];
    gap_squares[rung] += std::min(change * change, 4.0);
  }

  // Of the gaps, in a sweep's typical change there. Trips are quickest if these are equal.
  std::vector<double> lengths(double sweep) const {
    std::vector<double> lengths;
    for (std::size_t i = 0; i < gap_steps.size(); ++i) {
      const double length = std::sqrt((gap_steps[i] + 1) / sweep / (gap_squares[i] + 0.01));
      lengths.push_back(gap_steps[i] == 0 ? 0.1 : std::min(length, 4.0));
    }
    return lengths;
  }
};

// Wang and Landau's (2001) method: after each sweep it lowers the ladder where the climber is, by
// gain(). Returns false if the steps or the work run out.
template <class Gain>
bool make_trip(Climber& climber, TailPlan& plan, Travels& travels, Gain gain, double most_steps,
               double most_work) {
  const auto sweep = static_cast<std::int64_t>(plan.sweep);
  for (bool rising = true; travels.steps < most_steps && climber.work() < most_work;) {
    for (std::int64_t i = 0; i < sweep; ++i) {
      travels.step(climber, plan.ladder);
      rising = rising && !climber.at_top();
    }
    plan.ladder.lower(climber.place(), gain() / plan.ladder.inverse_temperature(climber.value()));
    climber.follow(plan.ladder);
    if (rising || !climber.at_base()) continue;
    ++travels.trips;
    return true;
  }
  return false;
}

}  // namespace

// Each round is twice as long as the last, until one is long enough and shows no more drift.
Bulk find_bulk(const Terrain& terrain, double most_work) {
  constexpr int kLooks = 256;
  const TableProblem& problem = terrain.problem;
  const Table& observed = *problem.fiber.observed;
  const double cases = std::accumulate(observed.begin(), observed.end(), 0.0);
  const double freedom = std::max(std::min(static_cast<double>(problem.fit.df), cases), 4.0);
  const Ladder flat = Ladder::flat(0, 1);
  Climber climber(terrain, {}, 16 * freedom);
  climber.start(observed, observed, flat, problem.run.key.child(kTailStream).child(kStartStream));
  Bulk bulk;
  bulk.likeliest = climber.table();
  double best = 0;
  for (auto steps = static_cast<std::int64_t>(std::ceil(freedom / 16));; steps *= 2) {
    double moves = 0;
    double log_weight = 0;
    bulk.values.clear();
    for (int look = 0; look < kLooks; ++look) {
      if (climber.work() > most_work) return bulk;
      for (std::int64_t i = 0; i < steps; ++i) moves += climber.step() ? 1 : 0;
      bulk.values.push_back(climber.value());
      log_weight += climber.log_weight() / kLooks;
      if (climber.log_weight() <= best) continue;
      best = climber.log_weight();
      bulk.likeliest = climber.table();
    }
    const double drift = std::abs(log_weight - std::exchange(bulk.log_weight, log_weight));
    if (moves < 40 * freedom || drift > 1 + 0.3 * std::sqrt(freedom)) continue;
    std::sort(bulk.values.begin(), bulk.values.end());
    bulk.anchor = climber.table();
    bulk.sweep = std::ceil(freedom * kLooks * static_cast<double>(steps) / moves);
    return bulk;
  }
}

Ties ties_near_observed(const Terrain& terrain, const Bulk& bulk, double observed) {
  const Ladder flat = Ladder::flat(0, 1);
  const StreamKey key = terrain.problem.run.key.child(kTailStream).child(kWitnessStream);
  Climber climber(terrain, {}, 0);
  const Table& table = *terrain.problem.fiber.observed;
  std::vector<Atom> neighbours;
  for (std::uint64_t i = 0; i < 64; ++i) {
    climber.start(table, table, flat, key.child(i));
    climber.follow(flat, 1e12);
    for (const double end = climber.steps() + bulk.sweep; climber.steps() < end;) {
      if (climber.step() && climber.value() != observed) break;
    }
    neighbours.push_back({climber.value(), 1});
  }
  return measured_ties(neighbours, observed);
}

std::optional<TailPlan> plan_tail(const Terrain& terrain, const Bulk& bulk, double sign,
                                  double threshold, bool tempered, double most_work) {
  if (bulk.sweep == 0) return std::nullopt;
  const Scale scale = scale_for(terrain, bulk, sign, threshold);
  const double median = scale(bulk.values[bulk.values.size() / 2]);
  const double top = scale(sign * threshold);
  if (!(median < top) || !std::isfinite(top - median)) return std::nullopt;
  // The base lies just above the median, so that rounding moves no table in or out of it.
  TailPlan plan{scale,
                Ladder::flat(median + 1e-9 * (top - median), top, 12,
                             tempered ? kTemperedInverseTemperature : 1),
                bulk.anchor, bulk.sweep};
  const double most_steps_per_trip = most_work / kTripsNeeded / kLeastWorkPerStep;
  const double most_learning = most_work / 6;
  if (30 * plan.sweep > most_steps_per_trip) return std::nullopt;
  Climber climber(terrain, scale, plan.sweep);
  climber.start(plan.anchor, plan.anchor, plan.ladder,
                terrain.problem.run.key.child(kTailStream).child(kPilotStream));

  double length = INFINITY;
  const auto travel = [&](Travels& travels, auto gain) {
    const double patience = tempered ? INFINITY : kSlowTrip * length * length * plan.sweep;
    return make_trip(climber, plan, travels, gain, travels.steps + patience, most_learning);
  };
  const auto way_out = [&] {
    return tempered || climber.work() >= most_learning
               ? std::nullopt
               : plan_tail(terrain, bulk, sign, threshold, true, most_work);
  };

  // At first the gain halves with each trip, and the rungs move to where they are needed.
  const auto gaps = [&] { return static_cast<double>(plan.ladder.gaps()); };
  double gain = std::max(1.0, bulk.log_weight / 100);
  for (int trip = 0;; ++trip, gain /= 2) {
    Travels travels(plan.ladder);
    if (!travel(travels, [gain] { return gain; })) return way_out();
    const std::vector<double> lengths = travels.lengths(plan.sweep);
    const double sum = std::accumulate(lengths.begin(), lengths.end(), 0.0);
    if (sum * sum * plan.sweep > most_steps_per_trip) return std::nullopt;
    if (trip >= 3) length = std::max(sum, 4.0);
    if (trip >= 4 && gain * travels.steps / plan.sweep < gaps()) break;
    plan.ladder =
        plan.ladder.respaced(lengths, static_cast<std::size_t>(std::clamp(sum, 6.0, kMostGaps)));
    climber.follow(plan.ladder);
  }

  // Then it falls with the time spent, so the heights converge (Belardinelli and Pereyra 2007).
  Travels travels(plan.ladder);
  const double work_before = climber.work();
  const auto falling = [&] { return 1 / (1 / gain + travels.steps / plan.sweep / (2 * gaps())); };
  while (travels.trips < kSettledTrips) {
    if (!travel(travels, falling)) return way_out();
  }
  plan.steps_per_trip = travels.steps / travels.trips;
  plan.base_steps_per_trip = std::ceil(travels.base_steps / travels.trips);
  plan.work_per_step = (climber.work() - work_before) / travels.steps;
  plan.log_weight_at_top = travels.top_log_weights / travels.top_steps;
  if (kTripsNeeded * plan.steps_per_trip * plan.work_per_step > most_work) return std::nullopt;
  return plan;
}

std::vector<double> TailPlan::choices() const {
  std::vector<double> all{
      scale.sign,    static_cast<double>(scale.logs),   sweep, steps_per_trip, base_steps_per_trip,
      work_per_step, ladder.least_inverse_temperature()};
  all.insert(all.end(), anchor.begin(), anchor.end());
  all.insert(all.end(), ladder.rungs().begin(), ladder.rungs().end());
  all.insert(all.end(), ladder.heights().begin(), ladder.heights().end());
  return all;
}

TailPlan TailPlan::from_choices(const std::vector<double>& choices, std::size_t cells) {
  const auto anchor = choices.begin() + 7;
  const auto rungs = anchor + static_cast<std::ptrdiff_t>(cells);
  const auto heights = rungs + (choices.end() - rungs) / 2;
  return {{choices[0], static_cast<int>(choices[1])},
          {{rungs, heights}, {heights, choices.end()}, choices[6]},
          {anchor, rungs},
          choices[2],
          choices[3],
          choices[4],
          choices[5]};
}

}  // namespace exactable
