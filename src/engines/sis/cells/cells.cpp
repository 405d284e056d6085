#include "engines/sis/cells/cells.h"

#include <algorithm>
#include <cmath>
#include <utility>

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
        scratch_(2 * plan_.rows + 3 * plan_.largest_step + 2 * plan_.steps.size()) {}

  void restart(StreamKey key) override { random_ = LaneRandomState(key); }
  void draw(TableBatch& batch) override { walk(false, batch); }
  void weigh(TableBatch& batch) override { walk(true, batch); }

 private:
  void walk(bool weighs, TableBatch& batch) {
    LANE_FUNCTION(lanes_, walk_cells)(plan_, random_, weighs, scratch_.data(), batch);
    weight_.divide_by_chances(batch);
  }

  const CellwisePlan& plan_;
  const TableWeight& weight_;
  LaneLevel lanes_;
  LaneRandomState random_;
  std::vector<Batched<float>> scratch_;
};

// Long moves leave so few tables that they can all lie far from the fit, where a Gaussian about it
// would never look. No pilot can see that, so a short walk with long moves is always wide.
float least_widening(const std::vector<Move>& moves) {
  const auto is_long = [](const Move& move) { return length_of(move) > 4.0 * move.size(); };
  return std::any_of(moves.begin(), moves.end(), is_long)
             ? std::min(0.7F, 7 / static_cast<float>(moves.size()))
             : 0;
}

}  // namespace

Cellwise::Cellwise(const TableProblem& problem)
    : problem_(problem),
      plan_(plan_cellwise(problem)),
      weight_(problem.fiber, problem.fit, problem.run.lanes) {}

std::unique_ptr<TableSampler> Cellwise::sampler(float widening, Retries retries) const {
  // Each step pays for its widening in variance, so a long walk can afford less.
  const float scale =
      std::min(1.0F, std::sqrt(300 / (1.0F + static_cast<float>(plan_.steps.size()))));
  const float temper =
      1 - std::max(scale * widening, least_widening(problem_.walk().lattice.moves));
  return planned_sampler<CellwiseStream>(
      DrawKind::kWeighted, WeighedPlan{with_retries(tempered(plan_, temper), retries), weight_},
      problem_);
}

std::vector<Retries> Cellwise::retries() const {
  if (plan_.flat || plan_.stretches.size() < 4) return {};
  return {{1, 1}, {1, 2}, {1, 3}, {4, 2}, {16, 2}};
}

}  // namespace exactable
