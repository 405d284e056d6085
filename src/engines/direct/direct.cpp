#include "tables/direct/direct.h"

#include "core/refusal.h"
#include "tables/direct/plan.h"
#include "tables/planned.h"

#define LANE_KERNEL "tables/direct/kernel.h"
#include "core/lanes/each_level.h"

namespace exactable {
namespace {

class DirectStream final : public TableStream {
 public:
  DirectStream(const DirectPlan& plan, const TableProblem& problem)
      : plan_(plan), lanes_(problem.run.lanes), remaining_(plan.most_columns) {}

  void restart(StreamKey key) override {
    random_ = LaneRandomState(key);
    reaches_.assign(plan_.draws, 0);
  }

  void draw(TableBatch& batch) override {
    LANE_FUNCTION(lanes_, draw_direct)
    (plan_, random_, reaches_.data(), remaining_.data(), batch.cells.data());
  }

 private:
  const DirectPlan& plan_;
  LaneLevel lanes_;
  LaneRandomState random_;
  std::vector<std::int32_t> reaches_;
  std::vector<Batched<std::int32_t>> remaining_;
};

}  // namespace

std::unique_ptr<TableSampler> direct_sampler(const TableProblem& problem) {
  if (!draws_directly(problem.fiber)) {
    throw Refusal(
        "`method = \"direct\"` needs a decomposable model, given by its margins, with no odds or "
        "structural zeros, under the hypergeometric law. Use `method = \"sis\"`.");
  }
  return planned_sampler<DirectStream>(
      DrawKind::kExact, plan_direct(problem, *problem.fiber.perfect_sequence()), problem);
}

}  // namespace exactable
