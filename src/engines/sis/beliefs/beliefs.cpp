#include "engines/sis/beliefs/beliefs.h"

#include <utility>

#include "engines/common/planned.h"
#include "engines/sis/beliefs/plan.h"
#include "run/checkpoint.h"
#include "statistic/table_weight.h"

#define LANE_KERNEL "engines/sis/beliefs/kernel.h"
#include "numeric/lanes/each_level.h"

namespace exactable {
namespace {

class BeliefStream final : public TableStream {
 public:
  BeliefStream(const BeliefPlan& plan, const TableProblem& problem)
      : plan_(plan),
        problem_(problem),
        has_odds_(!problem.fiber.counts_tables()),
        scratch_(plan.slots.size() + plan.sums.size() + 2 * plan.largest_visit) {
    for (const Slot& slot : plan.slots) start_.push_back(slot.odds);
    LANE_FUNCTION(problem.run.lanes, settle_messages)(plan, scratch_.data(), start_);
  }

  void restart(StreamKey key) override { random_ = LaneRandomState(key); }

  void draw(TableBatch& batch) override {
    batch.bits.clear();
    const std::size_t rows = batch.bits.rows();
    for (const std::size_t cell : plan_.fixed) {
      for (std::size_t i = 0; i < kBatch; ++i) batch.bits.set(cell % rows, cell / rows, i);
    }
    run(&random_, batch);
  }

  void weigh(TableBatch& batch) override { run(nullptr, batch); }

 private:
  void run(LaneRandomState* random, TableBatch& batch) {
    LANE_FUNCTION(problem_.run.lanes, fill_lines)(plan_, start_, random, scratch_.data(), batch);
    for (double& log_weight : batch.log_weights) log_weight = -log_weight;
    if (has_odds_) multiply_by_odds(problem_.fiber, batch);
  }

  const BeliefPlan& plan_;
  const TableProblem& problem_;
  bool has_odds_;
  std::vector<Batched<float>> scratch_;
  std::vector<float> start_;  // the messages before any line is filled
  LaneRandomState random_;
};

}  // namespace

std::unique_ptr<TableSampler> belief_sampler(const TableProblem& problem, double reach) {
  std::optional<BeliefPlan> plan = plan_beliefs(problem, reach);
  if (!plan) return nullptr;
  return planned_sampler<BeliefStream>(DrawKind::kWeighted, std::move(*plan), problem);
}

}  // namespace exactable
