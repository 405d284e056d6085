#include "tables/arms.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/checkpoint.h"

namespace exactable {
namespace {

constexpr double kLeastSweepsPerArm = 400;

struct ArmShape {
  std::uint64_t length;
  std::uint64_t thin;
  std::uint64_t burn_in;
};

ArmShape arm_shape(const TableProblem& problem, const ChainKind& chain) {
  const Budget& budget = problem.run.budget;
  const double sweep = problem.options.thin.value_or(chain.steps_per_sweep);
  const double affordable = budget.for_sampling() / (1.25 * kArms * sweep * chain.work_per_step);
  const double length = std::clamp(
      problem.run.draws > 0 ? std::ceil(problem.run.draws / kArms)
                            : std::floor(std::min(affordable, 4096 * std::max(budget.effort, 1.0))),
      1.0, 1e6);
  // An arm of few draws still has to leave the hub behind, so they lie further apart.
  const double stretch = std::max(1.0, std::min(kLeastSweepsPerArm, affordable) / length);
  const double thin = problem.options.thin.value_or(std::ceil(sweep * stretch));
  const double burn_in = problem.options.burn_in.value_or(
      std::max(thin * length, kLeastSweepsPerArm * std::min(sweep, chain.steps_per_sweep)) / 4);
  return {static_cast<std::uint64_t>(length), static_cast<std::uint64_t>(thin),
          static_cast<std::uint64_t>(burn_in)};
}

class ArmsSampler final : public TableSampler {
 public:
  ArmsSampler(const TableProblem& problem, const Table& start, ChainKind chain)
      : kind_(std::move(chain)),
        shape_(arm_shape(problem, kind_)),
        key_(problem.run.key.child(kWitnessStream)),
        inward_(Random(key_).below(shape_.length)),
        anchors_(problem.fiber, start) {
    const std::unique_ptr<Chain> walker = kind_.make();
    begin(*walker, kStart, key_.child(0));
    run_chain(*walker, kind_, (inward_ + 1.0) * shape_.thin + shape_.burn_in);
    walker->copy_to(anchors_, kHub);
  }

  DrawKind kind() const override { return DrawKind::kChain; }
  std::uint64_t arm_length() const override { return shape_.length; }

  double work_per_table() const override {
    return kind_.work_per_step * (shape_.thin + 1.0 * shape_.burn_in / shape_.length);
  }

  std::unique_ptr<TableStream> stream() const override {
    return std::make_unique<Arm>(*this, false);
  }
  std::unique_ptr<TableStream> companions() const override {
    return std::make_unique<Arm>(*this, true);
  }

 private:
  class Arm final : public TableStream {
   public:
    Arm(const ArmsSampler& arms, bool witness)
        : arms_(arms), chain_(arms.kind_.make()), witness_(witness) {}

    void restart(StreamKey key) override {
      drawn_ = 0;
      // The witness arm first retraces the way to the hub.
      arms_.begin(*chain_, witness_ ? kStart : kHub, witness_ ? arms_.key_.child(0) : key);
      if (!witness_) run_chain(*chain_, arms_.kind_, arms_.shape_.burn_in);
    }

    void draw(TableBatch& batch) override {
      for (std::size_t lane = 0; lane < batch.size; ++lane) {
        if (witness_ && drawn_++ == arms_.inward_)
          arms_.begin(*chain_, kStart, arms_.key_.child(1));
        run_chain(*chain_, arms_.kind_, arms_.shape_.thin);
        chain_->copy_to(batch, lane);
      }
    }

   private:
    const ArmsSampler& arms_;
    std::unique_ptr<Chain> chain_;
    bool witness_;
    std::uint64_t drawn_ = 0;
  };

  void begin(Chain& chain, std::size_t anchor, StreamKey key) const {
    chain.restart(key);
    chain.load(anchors_, anchor);
  }

  static constexpr std::size_t kStart = 0;  // lanes of the anchors
  static constexpr std::size_t kHub = 1;

  ChainKind kind_;
  ArmShape shape_;
  StreamKey key_;
  std::uint64_t inward_;  // the draws between the observed table and the hub
  TableBatch anchors_;
};

}  // namespace

void run_chain(Chain& chain, const ChainKind& kind, double steps) {
  const double stretch = std::ceil(1e6 / kind.work_per_step);
  while (steps > stretch) {
    chain.run(static_cast<std::uint64_t>(stretch));
    steps -= stretch;
    checkpoint();
  }
  chain.run(static_cast<std::uint64_t>(steps));
}

std::unique_ptr<TableSampler> arms_sampler(const TableProblem& problem, const Table& start,
                                           ChainKind chain) {
  return std::make_unique<ArmsSampler>(problem, start, std::move(chain));
}

}  // namespace exactable
