#include "tables/sis/sis.h"

#include <utility>

#include "fiber/table_weight.h"
#include "tables/pilot.h"
#include "tables/sis/plan.h"

#define LANE_KERNEL "tables/sis/kernel.h"
#include "core/lanes/each_level.h"

namespace exactable {
namespace {

class CellwiseStream final : public TableStream {
 public:
  CellwiseStream(const CellwisePlan& plan, const TableWeight& weight, LaneLevel lanes)
      : plan_(plan),
        weight_(weight),
        lanes_(lanes),
        scratch_(plan.rows + 3 * plan.largest_step + plan.steps.size()) {}

  void restart(StreamKey key) override { random_ = LaneRandomState(key); }
  void draw(TableBatch& batch) override { walk(&random_, batch); }
  void weigh(TableBatch& batch) override { walk(nullptr, batch); }

 private:
  void walk(LaneRandomState* random, TableBatch& batch) {
    LANE_FUNCTION(lanes_, walk_cells)(plan_, random, scratch_.data(), batch);
    weight_.divide_by_chances(batch);
  }

  const CellwisePlan& plan_;
  const TableWeight& weight_;
  LaneLevel lanes_;
  LaneRandomState random_;
  std::vector<Batched<float>> scratch_;
};

class CellwiseSampler final : public TableSampler {
 public:
  CellwiseSampler(const TableProblem& problem, CellwisePlan plan)
      : plan_(std::move(plan)),
        weight_(problem.fiber, problem.fit, problem.run.lanes),
        lanes_(problem.run.lanes) {}

  DrawKind kind() const override { return DrawKind::kWeighted; }
  double work_per_table() const override { return plan_.work + weight_.work_per_table(); }

  std::unique_ptr<TableStream> stream() const override {
    return std::make_unique<CellwiseStream>(plan_, weight_, lanes_);
  }

 private:
  CellwisePlan plan_;
  TableWeight weight_;
  LaneLevel lanes_;
};

}  // namespace

std::unique_ptr<TableSampler> cellwise_sampler(const TableProblem& problem) {
  const CellwisePlan plan = plan_cellwise(problem);
  return best_on_pilot(problem, {0.98F, 0.93F, 0.86F, 0.78F, 0.7F, 0.6F}, [&](float temper) {
    return std::make_unique<CellwiseSampler>(problem, tempered(plan, temper));
  });
}

}  // namespace exactable
