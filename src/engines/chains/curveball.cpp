#include "engines/chains/curveball.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace exactable {
namespace {

struct Trades {
  const Fiber& fiber;
  std::size_t rows;
  std::size_t width;                   // words in a row
  std::vector<std::uint32_t> movable;  // the cells that the margins leave free
  std::vector<std::uint32_t> active;   // the rows that have some
  // Each active row, once for each 1 that it can move. Drawing from it reaches the heavy rows.
  std::vector<std::uint32_t> by_weight;
  bool has_odds;
};

class Curveball final : public Chain {
 public:
  explicit Curveball(std::shared_ptr<const Trades> trades)
      : trades_(std::move(trades)), words_(trades_->movable.size()) {}

  void restart(StreamKey key) override { random_ = Random(key); }

  void run(TableBatch& tables, std::int64_t from, std::int64_t to) override {
    const Trades& trades = *trades_;
    for (std::size_t w = 0; w < words_.size(); ++w) words_[w] = tables.bits.row(0)[w][0];
    for (std::int64_t steps = std::abs(to - from); steps > 0 && !trades.active.empty(); --steps) {
      const std::size_t heavy = trades.by_weight[random_.below(trades.by_weight.size())];
      const std::size_t other = trades.active[random_.below(trades.active.size())];
      trade(heavy, other);
    }
    for (std::size_t w = 0; w < words_.size(); ++w) tables.bits.row(0)[w][0] = words_[w];
  }

 private:
  void trade(std::size_t a, std::size_t b) {
    const std::size_t width = trades_->width;
    pool_.clear();
    std::size_t held = 0;
    for (std::size_t w = 0; w < width; ++w) {
      const std::size_t i = a * width + w;
      const std::size_t k = b * width + w;
      std::uint32_t bits = (words_[i] ^ words_[k]) & trades_->movable[i] & trades_->movable[k];
      for (; bits != 0; bits &= bits - 1) {
        pool_.push_back(static_cast<std::uint32_t>(32 * w + __builtin_ctz(bits)));
        held += holds(a, pool_.back()) ? 1 : 0;
      }
    }
    if (held == 0 || held == pool_.size()) return;
    if (trades_->has_odds) {
      swap_pairs(a, b);
      return;
    }
    if (2 * held > pool_.size()) {
      std::swap(a, b);
      held = pool_.size() - held;
    }
    random_.shuffle_front(pool_, held);
    for (std::size_t i = 0; i < pool_.size(); ++i)
      flip(a, b, pool_[i], holds(a, pool_[i]) != (i < held));
  }

  // With odds, a whole deal would seldom be accepted. So columns pair off at random, and each
  // pair that can swap does so by the odds of its two ways.
  void swap_pairs(std::size_t a, std::size_t b) {
    random_.shuffle_front(pool_, pool_.size());
    const auto odds = [&](std::size_t row, std::size_t column) {
      return trades_->fiber.odds[row + trades_->rows * column];
    };
    for (std::size_t i = 0; i + 1 < pool_.size(); i += 2) {
      std::uint32_t own = pool_[i];
      std::uint32_t theirs = pool_[i + 1];
      if (holds(a, own) == holds(a, theirs)) continue;
      if (!holds(a, own)) std::swap(own, theirs);
      const double swapped = odds(a, theirs) * odds(b, own);
      const bool swaps = random_.uniform() * (swapped + odds(a, own) * odds(b, theirs)) < swapped;
      flip(a, b, own, swaps);
      flip(a, b, theirs, swaps);
    }
  }

  bool holds(std::size_t row, std::uint32_t column) const {
    return (words_[row * trades_->width + column / 32] >> (column % 32) & 1U) != 0;
  }

  void flip(std::size_t a, std::size_t b, std::uint32_t column, bool really) {
    const std::uint32_t bit = static_cast<std::uint32_t>(really) << (column % 32);
    words_[a * trades_->width + column / 32] ^= bit;
    words_[b * trades_->width + column / 32] ^= bit;
  }

  std::shared_ptr<const Trades> trades_;
  std::vector<std::uint32_t> words_;
  std::vector<std::uint32_t> pool_;
  Random random_;
};

}  // namespace

ChainKind curveball_chain(const TableProblem& problem) {
  const Fiber& fiber = problem.fiber;
  const std::size_t rows = fiber.hierarchy->dim[0];
  const std::size_t width = (fiber.hierarchy->dim[1] + 31) / 32;
  auto trades = std::make_shared<Trades>(Trades{fiber,
                                                rows,
                                                width,
                                                std::vector<std::uint32_t>(rows * width),
                                                {},
                                                {},
                                                !fiber.counts_tables()});
  std::vector<double> ones(rows);
  for (const std::size_t cell : problem.fit.support) {
    if (problem.fit.means[cell] == 1) continue;
    trades->movable[cell % rows * width + cell / rows / 32] |= 1U << (cell / rows % 32);
    ones[cell % rows] += problem.fit.means[cell];
  }
  double typical = 0;
  for (std::uint32_t row = 0; row < rows; ++row) {
    if (ones[row] == 0) continue;
    trades->active.push_back(row);
    trades->by_weight.insert(trades->by_weight.end(), std::max(1L, std::lround(ones[row])), row);
    typical += ones[row] * ones[row];
  }
  typical /= std::max<double>(trades->by_weight.size(), 1);
  return {[trades] { return std::make_unique<Curveball>(trades); }, 1,
          (trades->has_odds ? 4.0 : 1.0) * std::max<double>(trades->active.size(), 4),
          25 + 1.5 * width + 4 * typical, fiber.allowed_cells().size() == fiber.cells()};
}

double swaps_per_trade(const TableProblem& problem) {
  constexpr int kProbes = 64;
  const std::size_t rows = problem.fiber.hierarchy->dim[0];
  const std::vector<double>& means = problem.fit.means;
  const auto is_free = [](double mean) { return mean > 0 && mean < 1; };
  Random random;
  double swaps = 0;
  for (int probe = 0; probe < kProbes; ++probe) {
    const Indices pair = random.distinct(2, rows);
    double gives = 0;
    double takes = 0;
    for (std::size_t first = 0; first < means.size(); first += rows) {
      const double own = means[first + pair[0]];
      const double other = means[first + pair[1]];
      if (!is_free(own) || !is_free(other)) continue;
      gives += own * (1 - other);
      takes += other * (1 - own);
    }
    swaps += std::min({gives, takes, gives * takes}) / kProbes;
  }
  return swaps;
}

}  // namespace exactable
