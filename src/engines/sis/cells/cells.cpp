#include "engines/sis/cells/cells.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "engines/common/pilot.h"
#include "engines/common/planned.h"
#include "engines/sis/cells/plan.h"
#include "statistic/table_weight.h"

#define LANE_KERNEL "engines/sis/cells/kernel.h"
#include "numeric/lanes/each_level.h"

namespace exactable {
namespace {

struct WeighedPlan {
  CellwisePlan cells;
  TableWeight weight;
  double work = cells.work + weight.work_per_table();
};

class CellwiseStream final : public TableStream {
 public:
  CellwiseStream(const WeighedPlan& plan, const TableProblem& problem)
      : plan_(plan.cells),
        weight_(plan.weight),
        lanes_(problem.run.lanes),
        scratch_(plan_.rows + 3 * plan_.largest_step + plan_.steps.size()) {}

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

}  // namespace

std::unique_ptr<TableSampler> cellwise_sampler(const TableProblem& problem,
                                               std::optional<float> widening) {
  const CellwisePlan plan = plan_cellwise(problem);
  const TableWeight weight(problem.fiber, problem.fit, problem.run.lanes);
  // Each step pays for its widening in variance, so a long walk can afford less.
  const float scale =
      std::min(1.0F, std::sqrt(300 / (1.0F + static_cast<float>(plan.steps.size()))));
  // Long moves leave so few tables that they can all lie far from the fit, where a Gaussian about
  // it would never look. No pilot can see that, so a short walk with long moves is always wide.
  const std::vector<Move>& moves = problem.walk().lattice.moves;
  const auto is_long = [](const Move& move) { return length_of(move) > 4.0 * move.size(); };
  const float least = std::any_of(moves.begin(), moves.end(), is_long)
                          ? std::min(0.7F, 7 / static_cast<float>(moves.size()))
                          : 0;
  const auto widened = [&](float by) {
    auto sampler = planned_sampler<CellwiseStream>(
        DrawKind::kWeighted, WeighedPlan{tempered(plan, 1 - std::max(scale * by, least)), weight},
        problem);
    sampler->choices = {by};
    return sampler;
  };
  if (widening) return widened(*widening);
  return best_on_pilot(problem, {0.02F, 0.07F, 0.14F, 0.22F, 0.3F, 0.4F}, widened);
}

}  // namespace exactable
