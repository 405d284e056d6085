#pragma once

// Makes moves ready for the Metropolis kernel. A step adds a random multiple of one move, and the
// schedule says which move each step uses.

#include <algorithm>
#include <cstdint>
#include <vector>

#include "engines/chains/moves.h"

namespace exactable {

constexpr double kMostFactors = 128;

// A move, made ready for a Metropolis step.
struct PlannedMove {
  struct Change {
    std::uint32_t cell;
    std::int32_t amount;
  };

  Span<Change> changes;  // none if the move cannot be made
  float reach;           // multiples go up to this, rounded up
  float log_gain;        // of a table's weight for each multiple, but for its factorials
  bool by_factors;       // whether the ratio of factorials is short enough to multiply out
};

// What a Metropolis chain knows of its fiber. The tables play no part in the choice of a move or of
// its multiple, so the proposal is symmetric.
struct MovePlan {
  const TableProblem& problem;
  MoveSet moves;
  bool uniform = false;
  double longest_step = 1;
  std::vector<float> scales;      // bring the factors of a cell's factorial near 1
  std::vector<double> log_gains;  // the log odds of each cell, with its scale undone
  std::vector<double> log_odds;
  std::vector<double> log_factorials;
  StreamKey key;
  std::int64_t period = 0;  // in pages, after which the schedule repeats; 0 if it never does

  explicit MovePlan(const TableProblem& problem);

  // Proposes a move, and returns spread_along() it.
  double propose(Random& random, Move& move) const;

  double reach(double sd) const { return std::clamp(3 * sd, 1.0, longest_step); }

  // The Metropolis rule for one table, by log factorials.
  bool accepts(const PlannedMove& move, std::int32_t multiple, double uniform_draw,
               const Batched<std::int32_t>* cells, std::size_t lane) const;
};

// The move of each step of a chain. It depends on the step's number alone, so one serves a whole
// batch of tables. Moves are made a page at a time, and kept if they will come round again.
class Schedule {
 public:
  static constexpr std::int64_t kPage = 64;

  explicit Schedule(const MovePlan& plan);

  // The moves of the steps from `number * kPage` on.
  const PlannedMove* page(std::int64_t number);

 private:
  struct Page {
    std::int64_t number = -1;
    std::vector<PlannedMove> moves;
    std::vector<PlannedMove::Change> changes;
  };

  void write(Page& page);

  const MovePlan& plan_;
  std::vector<Page> pages_;
  Move move_;
};

}  // namespace exactable
