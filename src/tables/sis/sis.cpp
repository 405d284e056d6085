#include "tables/sis/sis.h"

#include <algorithm>
#include <cmath>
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
  // Each step pays for its widening in variance, so a long walk can afford less.
  const float scale =
      std::min(1.0F, std::sqrt(300 / (1.0F + static_cast<float>(plan.steps.size()))));
  return best_on_pilot(problem, {0.02F, 0.07F, 0.14F, 0.22F, 0.3F, 0.4F}, [&](float widening) {
    return std::make_unique<CellwiseSampler>(problem, tempered(plan, 1 - scale * widening));
  });
}

}  // namespace exactable
