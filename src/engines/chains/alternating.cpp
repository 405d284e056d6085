#include "engines/chains/alternating.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace exactable {
namespace {

// The first `turn` steps of each period are the first chain's.
class Alternating final : public Chain {
 public:
  Alternating(const ChainKind& first, const ChainKind& second, std::int64_t turn,
              std::int64_t period)
      : first_(first.make()), second_(second.make()), turn_(turn), period_(period) {}

  void restart(StreamKey key) override {
    first_->restart(key.child(0));
    second_->restart(key.child(1));
  }

  void run(TableBatch& tables, std::int64_t from, std::int64_t to) override {
    while (from != to) {
      const std::int64_t step = from < to ? from : from - 1;
      const bool is_first = step % period_ < turn_;
      const std::int64_t begin = step - step % period_ + (is_first ? 0 : turn_);
      const std::int64_t next = std::clamp(to, begin, begin + (is_first ? turn_ : period_ - turn_));
      (is_first ? first_ : second_)->run(tables, std::exchange(from, next), next);
    }
  }

 private:
  std::unique_ptr<Chain> first_;
  std::unique_ptr<Chain> second_;
  std::int64_t turn_;
  std::int64_t period_;
};

}  // namespace

// Each turn of `thorough` is a sweep of its own, which outweighs the cost of handing over.
ChainKind alternating(ChainKind quick, ChainKind thorough) {
  const double turn = std::ceil(thorough.steps_per_sweep);
  const double quick_turn = std::ceil(2 * turn * thorough.work_per_step / quick.work_per_step);
  const double period = turn + quick_turn;
  ChainKind both{nullptr, 1, std::ceil(quick.steps_per_sweep * period / quick_turn),
                 3 * turn * thorough.work_per_step / period, quick.connects || thorough.connects};
  both.make = [quick = std::move(quick), thorough = std::move(thorough), turn, period] {
    return std::make_unique<Alternating>(thorough, quick, std::llround(turn), std::llround(period));
  };
  return both;
}

}  // namespace exactable
