#pragma once

// A climber is one table, which Metropolis steps move under the null law as a ladder reweights it.

#include <cfloat>
#include <cmath>
#include <memory>
#include <vector>

#include "engines/chains/move_stream.h"
#include "engines/tail/ladder.h"
#include "run/checkpoint.h"
#include "statistic/tracker.h"

namespace exactable {

// Turns a statistic's values into those of a ladder, whose top is the end that is asked about.
struct Scale {
  double sign = 1;
  int logs = 0;  // 1 or -1 to take logs of values that then all have this sign

  double operator()(double value) const {
    value *= sign;
    return logs == 0 ? value : logs * std::log(std::max(logs * value, DBL_MIN));
  }
};

// What all the climbers on a problem share.
struct Terrain {
  const TableProblem& problem;
  const Statistic& statistic;
  MoveKind moves;
  std::vector<double> log_odds;
  std::vector<double> log_factorials;  // of the smaller counts

  Terrain(const TableProblem& given, const Statistic& measured);

  // The log weight of one count over that of another.
  double log_gain(std::size_t cell, std::int64_t from, std::int64_t to) const {
    const auto known = static_cast<std::int64_t>(log_factorials.size());
    if (std::max(from, to) >= known) {
      return problem.fiber.log_weight_ratio(cell, static_cast<std::int32_t>(to),
                                            static_cast<std::int32_t>(from));
    }
    return static_cast<double>(to - from) * log_odds[cell] + log_factorials[from] -
           log_factorials[to];
  }
};

class Climber {
 public:
  // A sweep is the steps that it takes to make about one move for each degree of freedom, or for
  // each case if those are fewer.
  Climber(const Terrain& terrain, Scale scale, double sweep);
  Climber(const Climber&) = delete;  // its tracker points to its table
  Climber& operator=(const Climber&) = delete;

  // Weights are relative to that of `origin`, which for a tempered ladder must always be the same.
  void start(const Table& table, const Table& origin, const Ladder& ladder, StreamKey key);

  // Call it also when the ladder has changed. All weights are raised to the power 1 / `heat`.
  void follow(const Ladder& ladder, double heat = 1);

  // Returns whether it moved.
  bool step() {
    if (++steps_ % 4096 == 0) checkpoint();
    const Span<CellChange> move = moves_->next(random_);
    double log_gain = 0;
    for (const auto& [cell, amount] : move) {
      const std::int64_t count = table_[cell] + amount;
      if (count < 0 || count > INT32_MAX) return false;
      log_gain += terrain_.log_gain(cell, table_[cell], count);
    }
    if (move.size() == 0) return false;
    cells_weighed_ += move.size();
    const double log_weight = log_weight_ + log_gain;
    const auto chance = static_cast<float>(random_.uniform() / moves_->odds_of_reverse);
    const double needed = score_ + std::log(chance) * heat_;
    const double highest = log_weight + ladder_->heights().back();
    if (needed > std::max(highest, highest * ladder_->least_inverse_temperature())) return false;
    const double value = scale_(tracker_->propose(move));
    const Ladder::Place place = ladder_->place(value, place_.rung);
    const double score =
        ladder_->inverse_temperature(value) * (log_weight + ladder_->height(place));
    if (score < needed) return false;

    for (const auto& [cell, amount] : move) table_[cell] += static_cast<std::int32_t>(amount);
    tracker_->accept();
    moves_->accept();
    value_ = value;
    place_ = place;
    score_ = score;
    log_weight_ = log_weight;
    return true;
  }

  void run(double steps) {
    for (auto left = static_cast<std::int64_t>(steps); left > 0; --left) step();
  }

  const Table& table() const { return table_; }
  double value() const { return value_; }
  const Ladder::Place& place() const { return place_; }
  double lift() const { return score_ - log_weight_; }  // the log of what the ladder multiplies by
  bool at_base() const { return value_ <= ladder_->base(); }
  bool at_top() const { return value_ >= ladder_->top(); }
  double log_weight() const { return log_weight_; }  // under the null law
  double steps() const { return static_cast<double>(steps_); }
  double work() const {
    return 12 * steps() + 5 * static_cast<double>(cells_weighed_) + tracker_->work + moves_->work;
  }

 private:
  const Terrain& terrain_;
  Scale scale_;
  std::unique_ptr<MoveStream> moves_;
  std::unique_ptr<Tracker> tracker_;
  const Ladder* ladder_ = nullptr;
  double heat_ = 1;
  Random random_;
  Table table_;
  double value_ = 0;
  Ladder::Place place_;
  double score_ = 0;  // the log weight on the ladder
  double log_weight_ = 0;
  std::uint64_t steps_ = 0;
  std::uint64_t cells_weighed_ = 0;
};

}  // namespace exactable
