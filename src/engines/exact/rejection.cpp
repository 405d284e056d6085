#include <algorithm>
#include <cmath>
#include <utility>

#include "engines/common/planned.h"
#include "engines/exact/margins.h"

namespace exactable {
namespace {

struct Plan {
  Lines rows;
  Lines columns;
  double work = INFINITY;
};

class RejectionStream final : public TableStream {
 public:
  RejectionStream(const Plan& plan, const TableProblem& problem)
      : rows_(plan.rows), columns_(plan.columns), table_(problem.fiber.cells()) {}

  void restart(StreamKey key) override { random_ = Random(key); }

  void draw(TableBatch& batch) override {
    for (std::size_t lane = 0; lane < batch.size; ++lane) {
      while (!try_table()) {
      }
      batch.set_table(lane, table_);
    }
  }

  bool try_table() {
    left_ = rows_.sums;
    for (std::size_t j = 1; j < columns_.sums.size(); ++j) {
      // Stars and bars: a uniform set of places for the bars, by Floyd's method.
      const std::size_t places = columns_.sums[j] + left_.size() - 1;
      bars_.clear();
      for (std::size_t top = columns_.sums[j]; top < places; ++top) {
        const std::size_t place = random_.below(top + 1);
        bars_.push_back(std::count(bars_.begin(), bars_.end(), place) > 0 ? top : place);
      }
      std::sort(bars_.begin(), bars_.end());
      bars_.push_back(places);
      for (std::size_t i = 0, start = 0; i < left_.size(); start = bars_[i++] + 1) {
        const auto count = static_cast<std::int32_t>(bars_[i] - start);
        table_[rows_.offsets[i] + columns_.offsets[j]] = count;
        if ((left_[i] -= count) < 0) return false;
      }
    }
    for (std::size_t i = 0; i < left_.size(); ++i)
      table_[rows_.offsets[i] + columns_.offsets[0]] = left_[i];
    return true;
  }

 private:
  const Lines& rows_;
  const Lines& columns_;
  Table table_;
  Table left_;
  Indices bars_;
  Random random_;
};

}  // namespace

std::unique_ptr<TableSampler> rejection_sampler(const TableProblem& problem) {
  constexpr int kTries = 20000;
  const Fiber& fiber = problem.fiber;
  Plan best;
  for (std::size_t side = 0; side < 2 && !fiber.binary && fiber.cells() <= 200; ++side) {
    Plan plan{fiber.lines(side), fiber.lines(1 - side)};
    RejectionStream stream(plan, problem);
    double accepted = 0;
    for (int i = 0; i < kTries && accepted < 200; ++i) {
      accepted += stream.try_table() ? 1 : 0;
      if (accepted >= 5) plan.work = 10.0 * fiber.cells() * (i + 1) / accepted;
    }
    if (plan.work < best.work) best = plan;
  }
  if (!std::isfinite(best.work)) return nullptr;
  return planned_sampler<RejectionStream>(DrawKind::kExact, std::move(best), problem);
}

}  // namespace exactable
