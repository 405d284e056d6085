#pragma once

// Finds a ladder for a tail, by pilot runs. A trip is a climber's way from the base of the ladder
// to its top and back.

#include <optional>
#include <vector>

#include "engines/tail/climber.h"

namespace exactable {

// What a climber finds when it leaves the observed table under the null law.
struct Bulk {
  Table anchor;                // a typical table
  Table likeliest;             // of those that it passed
  std::vector<double> values;  // of the statistic on typical tables, in increasing order
  double sweep = 0;            // in steps; 0 if the climber did not settle
  double log_weight = 0;       // of a typical table, over the observed table's
};

Bulk find_bulk(const Terrain& terrain, double most_work);

// The ties near the observed value, for a statistic that has none of its own. They can be far finer
// than in the bulk, as they are for a probability.
Ties ties_near_observed(const Terrain& terrain, const Bulk& bulk, double observed);

struct TailPlan {
  Scale scale;
  Ladder ladder;
  Table anchor;
  double sweep = 0;
  double steps_per_trip = 0;
  double base_steps_per_trip = 0;  // those that end at the base
  double work_per_step = 0;
  double log_weight_at_top = 0;  // of a typical table there, over the anchor's

  // As Recipe::choices, and back.
  std::vector<double> choices() const;
  static TailPlan from_choices(const std::vector<double>& choices, std::size_t cells);
};

// An estimate needs about this many trips.
constexpr double kTripsNeeded = 400;

// For the tables on which `sign` times the statistic is at least `threshold`. There is none if the
// trips would take over `most_work`. The ladder is tempered if that is asked for, or if trips are
// slow.
std::optional<TailPlan> plan_tail(const Terrain& terrain, const Bulk& bulk, double sign,
                                  double threshold, bool tempered, double most_work);

}  // namespace exactable
