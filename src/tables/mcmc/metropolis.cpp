#include "tables/mcmc/metropolis.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/special.h"
#include "tables/mcmc/moves.h"

namespace exactable {
namespace {

// What every arm of a chain shares.
struct Kernel {
  MoveSet moves;
  std::vector<double> log_odds;
  std::vector<double> precisions;  // infinite in the cells that are always 0
  std::vector<double> log_factorials;
  bool uniform = false;
  double longest_step = 1;

  double log_factorial_of(std::int64_t count) const {
    if (uniform) return 0;
    const auto at = static_cast<std::size_t>(count);
    return at < log_factorials.size() ? log_factorials[at]
                                      : log_factorial(static_cast<double>(count));
  }

  void propose(Random& random, Move& move) const {
    const std::size_t count = moves.sources.size();
    moves.sources[count > 1 ? random.below(count) : 0](random, move);
  }

  // Of the multiple of a move, under the fit.
  double sd_along(const Move& move) const {
    double precision = 1e-30;
    for (const CellChange& change : move) {
      precision += precisions[change.cell] * static_cast<double>(change.amount * change.amount);
    }
    return 1 / std::sqrt(precision);
  }
};

class Metropolis final : public Chain {
 public:
  explicit Metropolis(std::shared_ptr<const Kernel> kernel)
      : kernel_(std::move(kernel)), table_(kernel_->log_odds.size()) {}

  void restart(StreamKey key) override { random_ = Random(key); }
  void load(const TableBatch& batch, std::size_t lane) override {
    batch.copy_table(lane, table_.data(), table_.size());
  }

  void run(std::uint64_t steps) override {
    for (; steps > 0; --steps) step();
  }

  void copy_to(TableBatch& batch, std::size_t lane) const override {
    batch.set_table(lane, table_);
  }

 private:
  // The multiple depends on the fit and not on the table, so the proposal is symmetric.
  void step() {
    const Kernel& kernel = *kernel_;
    kernel.propose(random_, move_);
    const double sd = kernel.sd_along(move_);
    if (sd == 0) return;
    const double reach = std::clamp(3 * sd, 1.0, kernel.longest_step);
    const double signed_reach = (2 * random_.uniform() - 1) * reach;
    const auto multiple =
        static_cast<std::int64_t>(signed_reach + std::copysign(1 - 1e-9, signed_reach));
    double log_ratio = 0;
    for (const CellChange& change : move_) {
      const std::int64_t count = table_[change.cell] + multiple * change.amount;
      if (count < 0 || count > INT32_MAX) return;
      log_ratio += static_cast<double>(multiple * change.amount) * kernel.log_odds[change.cell] +
                   kernel.log_factorial_of(table_[change.cell]) - kernel.log_factorial_of(count);
    }
    if (log_ratio < 0 && random_.uniform() >= std::exp(log_ratio)) return;
    for (const CellChange& change : move_) {
      table_[change.cell] += static_cast<std::int32_t>(multiple * change.amount);
    }
  }

  std::shared_ptr<const Kernel> kernel_;
  Table table_;
  Move move_;
  Random random_;
};

std::shared_ptr<Kernel> local_kernel(const TableProblem& problem) {
  auto kernel = std::make_shared<Kernel>();
  kernel->moves = choose_moves(problem);
  kernel->uniform = problem.fiber.law == Law::kUniform;
  kernel->longest_step = problem.options.longest_step;
  double largest = 0;
  for (std::size_t cell = 0; cell < problem.fiber.cells(); ++cell) {
    const double mean = problem.fit.means[cell];
    kernel->log_odds.push_back(mean > 0 ? std::log(problem.fiber.odds[cell]) : 0);
    kernel->precisions.push_back(mean > 0 ? 1 / variance_under(problem.fiber.law, mean) : INFINITY);
    largest = std::max(largest, mean);
  }
  kernel->log_factorials.resize(static_cast<std::size_t>(std::min(2 * largest + 50, 65536.0)));
  for (std::size_t u = 0; u < kernel->log_factorials.size(); ++u) {
    kernel->log_factorials[u] = log_factorial(static_cast<double>(u));
  }
  return kernel;
}

// Judges from the fit how often a move finds the counts that it takes away.
ChainKind pace(const Kernel& kernel, const TableProblem& problem) {
  constexpr int kProbes = 256;
  Random random;
  Move move;
  double possible = 0;
  double cells = 0;
  for (int probe = 0; probe < kProbes; ++probe) {
    kernel.propose(random, move);
    double chance = kernel.sd_along(move) > 0 ? 1 : 0;
    for (const CellChange& change : move) {
      chance *= std::sqrt(-std::expm1(-problem.fit.means[change.cell]));
    }
    possible += chance / kProbes;
    cells += static_cast<double>(move.size()) / kProbes;
  }
  const double freedom = std::max(static_cast<double>(problem.fit.df), 4.0);
  const double variables = problem.fiber.hierarchy ? problem.fiber.hierarchy->dim.size() : 0;
  return {nullptr, std::ceil(freedom / std::max(possible, 0.01)), 25 + 2 * cells + 10 * variables};
}

}  // namespace

ChainKind metropolis_chain(const TableProblem& problem) {
  const std::shared_ptr<Kernel> kernel = local_kernel(problem);
  ChainKind chain = pace(*kernel, problem);
  chain.make = [kernel] { return std::make_unique<Metropolis>(kernel); };
  chain.connects = kernel->moves.connects;
  return chain;
}

}  // namespace exactable
