#include "engines/chains/metropolis.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "engines/chains/schedule.h"

#define LANE_KERNEL "engines/chains/kernel.h"
#include "numeric/lanes/each_level.h"

namespace exactable {
namespace {

// Making a move costs more than taking it, so a long schedule that is no Markov basis repeats.
constexpr double kSweepsPerPeriod = 8;
constexpr double kShortestPeriod = 4096;
constexpr double kLongestPeriod = 1U << 19U;

class Metropolis final : public Chain {
 public:
  Metropolis(std::shared_ptr<const MovePlan> plan, LaneLevel lanes)
      : plan_(std::move(plan)), schedule_(*plan_), lanes_(lanes) {}

  void restart(StreamKey key) override { random_ = LaneRandomState(key); }

  void run(TableBatch& tables, std::int64_t from, std::int64_t to) override {
    const std::int64_t stride = from < to ? 1 : -1;
    while (from != to) {
      const std::int64_t step = std::min(from, from + stride);
      const std::int64_t at = step % Schedule::kPage;
      const std::int64_t count =
          std::min(stride * (to - from), stride > 0 ? Schedule::kPage - at : at + 1);
      const PlannedMove* moves = schedule_.page(step / Schedule::kPage) + at;
      LANE_FUNCTION(lanes_, take_steps)(*plan_, moves, count, stride, random_, tables.cells.data());
      from += stride * count;
    }
  }

 private:
  std::shared_ptr<const MovePlan> plan_;
  Schedule schedule_;
  LaneLevel lanes_;
  LaneRandomState random_;
};

// A typical move, from a sample of them.
struct Typical {
  double possible = 0;  // the chance, under the fit, that it finds the counts that it takes away
  double cells = 0;
  double work = 0;
};

Typical typical_move(const MovePlan& plan, const Fit& fit) {
  constexpr int kProbes = 256;
  Random random;
  Move move;
  Typical typical;
  for (int probe = 0; probe < kProbes; ++probe) {
    const double sd = plan.propose(random, move);
    double chance = sd > 0 ? 1 : 0;
    for (const CellChange& change : move) {
      chance *= std::sqrt(-std::expm1(-fit.means[change.cell]));
    }
    const auto cells = static_cast<double>(move.size());
    const double factors = length_of(move) * std::ceil(plan.reach(sd));
    typical.possible += chance / kProbes;
    typical.cells += cells / kProbes;
    typical.work +=
        (12 + (factors <= kMostFactors ? 2 * cells + 0.7 * factors : 150 * cells)) / kProbes;
  }
  return typical;
}

}  // namespace

ChainKind metropolis_chain(const TableProblem& problem) {
  const auto plan = std::make_shared<MovePlan>(problem);
  const Typical move = typical_move(*plan, problem.fit);
  const double freedom = std::max(static_cast<double>(problem.fit.df), 4.0);
  const double sweep = std::ceil(freedom / std::max(move.possible, 0.01));
  const double period = std::min(kSweepsPerPeriod * sweep, kLongestPeriod);
  if (!plan->moves.connects && period >= kShortestPeriod) {
    plan->period = static_cast<std::int64_t>(period) / Schedule::kPage;
  }
  const double variables = problem.fiber.hierarchy ? problem.fiber.hierarchy->dim.size() : 0;
  const double making = plan->period > 0 ? 0 : 25 + 4 * move.cells + 10 * variables;
  return {[plan, lanes = problem.run.lanes] { return std::make_unique<Metropolis>(plan, lanes); },
          kBatch, sweep, move.work + making, plan->moves.connects};
}

}  // namespace exactable
