#include "engines/sis/binary/binary.h"

#include <utility>

#include "engines/common/planned.h"
#include "engines/sis/binary/plan.h"
#include "run/checkpoint.h"
#include "statistic/table_weight.h"

#define LANE_KERNEL "engines/sis/binary/kernel.h"
#include "numeric/lanes/each_level.h"

namespace exactable {
namespace {

class ColumnStream final : public TableStream {
 public:
  ColumnStream(const ColumnPlan& plan, const TableProblem& problem)
      : plan_(plan),
        problem_(problem),
        has_odds_(!problem.fiber.counts_tables()),
        scratch_(plan.rows.size() * (6 + plan.largest_sum / 32) + plan.largest_sum + 2) {}

  void restart(StreamKey key) override { random_ = LaneRandomState(key); }

  void draw(TableBatch& batch) override {
    batch.weights_only = batch.weights_only && !has_odds_;
    if (!batch.weights_only) {
      batch.bits.clear();
      for (const auto& [row, column] : plan_.fixed_ones) {
        for (std::size_t lane = 0; lane < kBatch; ++lane) batch.bits.set(row, column, lane);
      }
    }
    run(false, batch);
  }

  void weigh(TableBatch& batch) override { run(true, batch); }

 private:
  void run(bool follows, TableBatch& batch) {
    LANE_FUNCTION(problem_.run.lanes, fill_columns)
    (plan_, random_, follows, scratch_.data(), batch);
    for (double& log_weight : batch.log_weights) log_weight = -log_weight;
    if (has_odds_) multiply_by_odds(problem_.fiber, batch);
  }

  const ColumnPlan& plan_;
  const TableProblem& problem_;
  bool has_odds_;
  LaneRandomState random_;
  std::vector<Batched<float>> scratch_;
};

std::vector<ColumnScheme> schemes_for(const TableOptions& options) {
  const bool by_rows = options.by_rows.value_or(false);
  if (options.proposal == "chen") {
    return {
        {RowWeights::kChen, by_rows, options.increasing, options.dead_ends.value_or(false), false}};
  }
  if (options.proposal == "blanchet") {
    return {{RowWeights::kBlanchet, by_rows, options.increasing, options.dead_ends.value_or(true),
             false}};
  }
  std::vector<ColumnScheme> schemes;
  for (const RowWeights weights : {RowWeights::kFittedOdds, RowWeights::kBlanchet}) {
    for (const bool turned : {false, true}) {
      if (turned != options.by_rows.value_or(turned)) continue;
      schemes.push_back({weights, turned, options.increasing, options.dead_ends.value_or(false)});
    }
  }
  return schemes;
}

}  // namespace

std::size_t column_schemes(const TableProblem& problem) {
  return schemes_for(problem.options).size();
}

std::unique_ptr<TableSampler> column_sampler(const TableProblem& problem, std::size_t scheme) {
  std::optional<ColumnPlan> plan = plan_columns(problem, schemes_for(problem.options).at(scheme));
  if (!plan) return nullptr;
  return planned_sampler<ColumnStream>(DrawKind::kWeighted, std::move(*plan), problem);
}

}  // namespace exactable
