#include "engines/direct/direct.h"

#include "engines/common/planned.h"
#include "engines/direct/plan.h"
#include "numeric/hypergeometric.h"

#define LANE_KERNEL "engines/direct/kernel.h"
#include "numeric/lanes/each_level.h"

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

class DirectEngine final : public TableEngine {
 public:
  std::string name() const override { return "direct"; }
  Approach approach() const override { return Approach::kIndependent; }

  std::string objection(const TableProblem& problem) const override {
    if (problem.fiber.law == Law::kHypergeometric && problem.fiber.perfect_sequence()) return "";
    return "`method = \"direct\"` needs a decomposable model, given by its margins, with no odds "
           "or "
           "structural zeros, under the hypergeometric law. Use `method = \"sis\"`.";
  }

  SharedSampler tables(const TableProblem& problem, const std::vector<double>& /*choices*/,
                       const LazySampler& /*independent*/) const override {
    return planned_sampler<DirectStream>(
        DrawKind::kExact, plan_direct(problem, *problem.fiber.perfect_sequence()), problem);
  }
};

}  // namespace

const TableEngine& direct_engine() {
  static const DirectEngine engine;
  return engine;
}

}  // namespace exactable
