#include "engines/chains/chain.h"

#include <algorithm>
#include <cmath>

#include "run/checkpoint.h"

namespace exactable {

Walkers::Walkers(const ChainKind& kind, const Fiber& fiber)
    : chain_(kind.make()),
      width_(kind.width),
      steps_between_checkpoints_(static_cast<std::int64_t>(std::ceil(1e6 / kind.work_per_step))),
      tables_(fiber) {}

void Walkers::start(const TableBatch& from, std::size_t lane, StreamKey key, std::int64_t time) {
  for (std::size_t walker = 0; walker < width_; ++walker) tables_.copy_lane(walker, from, lane);
  chain_->restart(key);
  time_ = time;
}

void Walkers::run(std::int64_t steps) {
  for (const std::int64_t end = time_ + steps; time_ != end;) {
    const std::int64_t next = std::clamp(end, time_ - until_checkpoint_, time_ + until_checkpoint_);
    chain_->run(tables_, time_, next);
    until_checkpoint_ -= std::abs(next - time_);
    time_ = next;
    if (until_checkpoint_ > 0) continue;
    until_checkpoint_ = steps_between_checkpoints_;
    checkpoint();
  }
}

void Walkers::fill(TableBatch& batch, std::int64_t steps) {
  for (std::size_t lane = 0; lane < batch.size; lane += width_) {
    run(steps);
    if (width_ == kBatch) {
      batch.cells = tables_.cells;
    } else {
      batch.copy_lane(lane, tables_, 0);
    }
  }
}

}  // namespace exactable
