#include "tables/mcmc/jumps.h"

#include <cmath>
#include <utility>

namespace exactable {
namespace {

class Jumping final : public Chain {
 public:
  Jumping(std::unique_ptr<Chain> local, const TableSampler& proposal, const Fiber& fiber,
          double chance)
      : local_(std::move(local)),
        stream_(proposal.stream()),
        offers_(fiber),
        current_(fiber),
        log_no_jump_(std::log1p(-chance)) {
    current_.size = 1;
  }

  void restart(StreamKey key) override {
    local_->restart(key.child(0));
    stream_->restart(key.child(1));
    random_ = Random(key.child(2));
    wait();
  }

  void load(const TableBatch& batch, std::size_t lane) override { local_->load(batch, lane); }
  void copy_to(TableBatch& batch, std::size_t lane) const override { local_->copy_to(batch, lane); }

  void run(std::uint64_t steps) override {
    while (steps > until_jump_) {
      local_->run(until_jump_);
      steps -= until_jump_ + 1;
      jump();
      wait();
    }
    local_->run(steps);
    until_jump_ -= steps;
  }

 private:
  void wait() {
    until_jump_ = static_cast<std::uint64_t>(std::log(random_.uniform()) / log_no_jump_);
  }

  // A whole batch of Metropolis-Hastings steps, since it costs no more than one.
  void jump() {
    local_->copy_to(current_, 0);
    stream_->weigh(current_);
    double log_weight = current_.log_weights[0];
    stream_->draw(offers_);
    for (std::size_t lane = 0; lane < kBatch; ++lane) {
      if (!(std::log(random_.uniform()) < offers_.log_weights[lane] - log_weight)) continue;
      log_weight = offers_.log_weights[lane];
      local_->load(offers_, lane);
    }
  }

  std::unique_ptr<Chain> local_;
  std::unique_ptr<TableStream> stream_;
  TableBatch offers_;
  TableBatch current_;
  double log_no_jump_;
  std::uint64_t until_jump_ = 0;
  Random random_;
};

}  // namespace

ChainKind with_jumps(ChainKind local, std::shared_ptr<const TableSampler> proposal,
                     const Fiber& fiber) {
  const double jump_work = 2 * kBatch * (10 + proposal->work_per_table());
  const double chance = local.work_per_step / (local.work_per_step + 4 * jump_work);
  auto make = [make_local = std::move(local.make), proposal = std::move(proposal), &fiber, chance] {
    return std::make_unique<Jumping>(make_local(), *proposal, fiber, chance);
  };
  return {std::move(make), local.steps_per_sweep, 1.25 * local.work_per_step, true};
}

}  // namespace exactable
