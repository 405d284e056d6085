#include "engines/chains/move_stream.h"

#include <algorithm>
#include <cmath>

#include "engines/chains/case_swaps.h"
#include "engines/chains/cycles.h"

namespace exactable {
namespace {

// How many times further, in variance, the observed table lies from the fit than a typical one.
double heat_of_observed(const TableProblem& problem) {
  const Fiber& fiber = problem.fiber;
  if (fiber.law == Law::kUniform) return 1;
  double deviance = 0;
  for (const std::size_t cell : problem.fit.support) {
    deviance += 2 * poisson_divergence((*fiber.observed)[cell], problem.fit.means[cell]);
  }
  return std::max(deviance / static_cast<double>(problem.fit.df), 1.0);
}

// Making a move costs more than trying it, so moves are made in bulk, and each is tried a few
// times.
class PooledMoves final : public MoveStream {
 public:
  PooledMoves(const TableProblem& problem, const MoveSet& moves, double heat, double sweep)
      : problem_(problem),
        moves_(moves),
        heat_(heat),
        size_(static_cast<std::size_t>(std::clamp(2 * sweep, 512.0, 65536.0))) {}

  void start(const Table& /*table*/) override {
    next_ = size_;
    passes_left_ = 0;
  }

  Span<CellChange> next(Random& random) override {
    if (next_ == size_) {
      next_ = 0;
      if (passes_left_-- == 0) refill(random);
    }
    const std::size_t i = 2 * next_++ + (random.bits() & 1U);
    return {changes_.data() + ends_[i], changes_.data() + ends_[i + 1]};
  }

 private:
  // Each move is followed by its reverse.
  void refill(Random& random) {
    passes_left_ = 24;
    changes_.clear();
    ends_.assign(1, 0);
    for (std::size_t i = 0; i < size_; ++i) {
      moves_.source(random, move_);
      if (!moves_.connects && i % 4 == 0) join_another(random);
      const std::int64_t multiple = multiple_of_move(random);
      for (const std::int64_t factor : {multiple, -multiple}) {
        for (const auto& [cell, amount] : move_) {
          if (factor != 0) changes_.push_back({cell, amount * factor});
        }
        ends_.push_back(changes_.size());
      }
    }
    work += 60.0 * static_cast<double>(size_) + 5.0 * static_cast<double>(changes_.size());
  }

  // Tables far out have many zeros. Two moves that cancel in a cell can pass one that blocks each.
  void join_another(Random& random) {
    std::sort(move_.begin(), move_.end());
    for (int tries = 0; tries < 4; ++tries) {
      moves_.source(random, other_);
      std::sort(other_.begin(), other_.end());
      for (const std::int64_t sign : {-1, 1}) {
        Move sum = minus_multiple(move_, sign, other_);
        if (sum.empty() || sum.size() + 2 > move_.size() + other_.size()) continue;
        move_ = std::move(sum);
        return;
      }
    }
  }

  // The higher the chain, the further its tables stray. So multiples suit a random heat. A few
  // are of any size down to 1, as a tail can also be narrow.
  std::int64_t multiple_of_move(Random& random) const {
    const double spread = spread_along(move_, problem_);
    if (spread == 0) return 0;
    const double heat = std::pow(heat_, random.uniform());
    const double reach = std::min(
        {3 * spread * std::sqrt(heat) + heat / 4, problem_.options.longest_step, 1.0 * INT32_MAX});
    const double share = random.uniform();
    return static_cast<std::int64_t>(random.below(5) == 0 && reach > 1 ? std::pow(reach, share)
                                                                       : std::ceil(share * reach));
  }

  const TableProblem& problem_;
  const MoveSet& moves_;
  double heat_;
  std::size_t size_;
  std::vector<CellChange> changes_;
  Indices ends_;
  std::size_t next_ = 0;
  int passes_left_ = 0;
  Move move_;
  Move other_;
};

class CycleMoves final : public MoveStream {
 public:
  explicit CycleMoves(const TableProblem& problem)
      : cycles_(problem),
        complete_(problem.fiber.allowed_cells().size() == problem.fiber.cells()) {}

  void start(const Table& table) override { cycles_.start(table); }

  // Swaps are cheaper, and without structural zeros they connect the fiber.
  Span<CellChange> next(Random& random) override {
    if (complete_ || random.below(8) > 0) {
      cycles_.swap(random, move_);
    } else {
      cycles_.walk(random, move_);
    }
    work += 10 + 5.0 * static_cast<double>(move_.size());
    return {move_.data(), move_.data() + move_.size()};
  }

  void accept() override { cycles_.flip(move_); }

 private:
  Cycles cycles_;
  bool complete_;
  Move move_;
};

}  // namespace

MoveKind moves_for(const TableProblem& problem) {
  if (problem.fiber.is_incidence()) {
    return {[&problem](double /*sweep*/) { return std::make_unique<CycleMoves>(problem); }, true};
  }
  if (std::optional<MoveKind> swaps = case_swaps(problem)) return *swaps;
  const auto moves = std::make_shared<const MoveSet>(choose_moves(problem));
  return {[&problem, moves, heat = heat_of_observed(problem)](double sweep) {
            return std::make_unique<PooledMoves>(problem, *moves, heat, sweep);
          },
          moves->connects};
}

}  // namespace exactable
