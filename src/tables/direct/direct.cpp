#include "tables/direct/direct.h"

#include "core/refusal.h"
#include "tables/direct/plan.h"

#define LANE_KERNEL "tables/direct/kernel.h"
#include "core/lanes/each_level.h"

namespace exactable {
namespace {

class DirectStream final : public TableStream {
 public:
  DirectStream(const DirectPlan& plan, LaneLevel lanes)
      : plan_(plan), lanes_(lanes), remaining_(plan.most_columns) {}

  void restart(StreamKey key) override {
 random_ = LaneRandomState(key);
 reaches_.assign(plan_.draws, 0);
 }

  void draw(TableBatch& batch) override {
    LANE_FUNCTION(lanes_, draw_direct)(plan_, random_, reaches_.data(), remaining_.data(), batch.cells.data());
  }

 private:
  const DirectPlan& plan_;
  LaneLevel lanes_;
  LaneRandomState random_;
  std::vector<std::int32_t> reaches_;
  std::vector<Batched<std::int32_t>> remaining_;
};

class DirectSampler final : public TableSampler {
 public:
  DirectSampler(DirectPlan plan, LaneLevel lanes) : plan_(std::move(plan)), lanes_(lanes) {}

  DrawKind kind() const override { return DrawKind::kExact; }
  double work_per_table() const override { return plan_.work; }
  std::unique_ptr<TableStream> stream() const override {
    return std::make_unique<DirectStream>(plan_, lanes_);
  }

 private:
  DirectPlan plan_;
  LaneLevel lanes_;
};

}  // namespace

std::unique_ptr<TableSampler> direct_sampler(const TableProblem& problem) {
  if (!draws_directly(problem.fiber)) {
    throw Refusal(
        "`method = \"direct\"` needs a decomposable model, given by its margins, with no odds or "
        "structural zeros, under the hypergeometric law. Use `method = \"sis\"`.");
  }
  return std::make_unique<DirectSampler>(plan_direct(problem, *problem.fiber.perfect_sequence()),
                                         problem.run.lanes);
}

}  // namespace exactable
