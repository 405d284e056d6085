#include "engines/chains/cycle_chain.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "engines/chains/cycles.h"

namespace exactable {
namespace {

class CycleChain final : public Chain {
 public:
  explicit CycleChain(const TableProblem& problem)
      : fiber_(problem.fiber), has_odds_(!fiber_.counts_tables()), cycles_(problem) {}

  void restart(StreamKey key) override {
    random_ = Random(key);
    known_.clear();
  }

  void run(TableBatch& tables, std::int64_t from, std::int64_t to) override {
    BitMatrices& bits = tables.bits;
    catch_up_with(tables);
    const auto rows = static_cast<std::uint32_t>(bits.rows());
    for (std::int64_t steps = std::abs(to - from); steps > 0; --steps) {
      // Without a rest now and then, a fiber of two tables would alternate between them.
      if (random_.below(4) == 0) continue;
      cycles_.walk(random_, move_);
      if (has_odds_ && !accepts()) continue;
      cycles_.flip(move_);
      for (const CellChange& change : move_) {
        const auto cell = static_cast<std::uint32_t>(change.cell);
        known_[cell % rows * bits.width() + cell / rows / 32] ^= 1U << (cell / rows % 32);
      }
    }
    for (std::size_t w = 0; w < known_.size(); ++w) bits.row(0)[w][0] = known_[w];
  }

 private:
  // Another chain may have moved the table since the last run.
  void catch_up_with(const TableBatch& tables) {
    const std::size_t words = tables.bits.rows() * tables.bits.width();
    bool same = known_.size() == words;
    known_.resize(words);
    for (std::size_t w = 0; w < words; ++w) {
      same &= std::exchange(known_[w], tables.bits.row(0)[w][0]) == tables.bits.row(0)[w][0];
    }
    if (same) return;
    Table table(fiber_.cells());
    tables.copy_table(0, table.data(), table.size());
    cycles_.start(table);
  }

  bool accepts() {
    double log_ratio = 0;
    for (const auto& [cell, amount] : move_) log_ratio += amount * std::log(fiber_.odds[cell]);
    return std::log(random_.uniform()) < log_ratio;
  }

  const Fiber& fiber_;
  bool has_odds_;
  Cycles cycles_;
  std::vector<std::uint32_t> known_;  // the words of the table that `cycles_` holds
  Move move_;
  Random random_;
};

}  // namespace

// A walk over n lines meets itself after about the root of n steps, and keeps half of them.
ChainKind cycle_chain(const TableProblem& problem) {
  const Indices& dim = problem.fiber.hierarchy->dim;
  const double cycle = 2 + std::sqrt(static_cast<double>(std::min(dim[0], dim[1])));
  double variance = 0;
  for (const double mean : problem.fit.means) variance += mean * (1 - mean);
  const bool has_odds = !problem.fiber.counts_tables();
  const double sweep = std::max((has_odds ? 16 : 4) * variance / cycle, 8.0);
  return {[&problem] { return std::make_unique<CycleChain>(problem); }, 1, std::ceil(sweep),
          20 + (has_odds ? 40 : 30) * cycle, true};
}

}  // namespace exactable
