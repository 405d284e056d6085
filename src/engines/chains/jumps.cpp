#include "engines/chains/jumps.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace exactable {
namespace {

class Jumping final : public Chain {
 public:
  Jumping(const ChainKind& local, const TableSampler& proposal, const Fiber& fiber,
          std::int64_t period)
      : local_(local.make()),
        width_(local.width),
        stream_(proposal.stream()),
        offers_(fiber),
        period_(period) {}

  void restart(StreamKey key) override {
    local_->restart(key.child(0));
    stream_->restart(key.child(1));
    random_ = Random(key.child(2));
  }

  // A jump comes at the start of every step whose number is a multiple of the period.
  void run(TableBatch& tables, std::int64_t from, std::int64_t to) override {
    while (from < to) {
      if (from % period_ == 0) jump(tables);
      const std::int64_t next = std::min(to, (from / period_ + 1) * period_);
      local_->run(tables, std::exchange(from, next), next);
    }
    while (from > to) {
      const std::int64_t next = std::max(to, (from - 1) / period_ * period_);
      local_->run(tables, std::exchange(from, next), next);
      if (from % period_ == 0) jump(tables);
    }
  }

 private:
  // Metropolis-Hastings steps, in which the walkers share out a batch of offers.
  void jump(TableBatch& tables) {
    tables.size = width_;
    stream_->weigh(tables);
    stream_->draw(offers_);
    for (std::size_t lane = 0; lane < kBatch; ++lane) {
      double& log_weight = tables.log_weights[lane % width_];
      if (!(std::log(random_.uniform()) < offers_.log_weights[lane] - log_weight)) continue;
      log_weight = offers_.log_weights[lane];
      tables.copy_lane(lane % width_, offers_, lane);
    }
  }

  std::unique_ptr<Chain> local_;
  std::size_t width_;
  std::unique_ptr<TableStream> stream_;
  TableBatch offers_;
  std::int64_t period_;
  Random random_;
};

}  // namespace

ChainKind with_jumps(ChainKind local, SharedSampler proposal, const Fiber& fiber) {
  const double jump_work = 2 * kBatch * (10 + proposal->work_per_table());
  const auto period = static_cast<std::int64_t>(std::ceil(4 * jump_work / local.work_per_step));
  ChainKind mixed = local;
  mixed.work_per_step *= 1.25;
  mixed.make = [local = std::move(local), proposal = std::move(proposal), &fiber, period] {
    return std::make_unique<Jumping>(local, *proposal, fiber, period);
  };
  return mixed;
}

}  // namespace exactable
