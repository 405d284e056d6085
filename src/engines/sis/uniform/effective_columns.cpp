#include "engines/sis/uniform/effective_columns.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "engines/common/planned.h"
#include "run/checkpoint.h"

namespace exactable {
namespace {

// The later columns act like `alpha` columns with free sums, under which a row with r left has
// choose(r + alpha - 1, r) ways to finish.
struct Column {
  std::size_t offset;
  std::int32_t sum;
  double alpha;
  double tilt;  // scales each count's weight to about 1
};

struct Plan {
  Indices row_offsets;
  Table row_sums;
  std::vector<Column> columns;
  double work = 0;
};

Plan plan_for(const Fiber& fiber, bool by_rows) {
  const Lines across = fiber.lines(by_rows ? 1 : 0);
  const auto [offsets, sums] = fiber.lines(by_rows ? 0 : 1);
  Plan plan{across.offsets, across.sums, {}, 0};
  const auto rows = static_cast<double>(plan.row_sums.size());
  plan.columns.resize(sums.size());
  double total = 0;
  double squares = 0;
  for (std::size_t j = sums.size(); j-- > 0;) {
    const double square = total * total;
    const double alpha = squares > total
                             ? (square - total + (square - squares) / rows) / (squares - total)
                         : total > 0 ? 1e9
                                     : 1;
    plan.columns[j] = {offsets[j], sums[j], alpha, 1 + rows * (alpha - 1) / (total + sums[j])};
    total += sums[j];
    squares += 1.0 * sums[j] * sums[j];
    for (const std::int32_t row : plan.row_sums)
      plan.work += 10 + 0.5 * sums[j] * (2.0 + std::min(row, sums[j]));
  }
  return plan;
}

class UniformStream final : public TableStream {
 public:
  UniformStream(const Plan& plan, const TableProblem& /*problem*/) : plan_(plan) {}

  void restart(StreamKey key) override { random_ = Random(key); }
  void draw(TableBatch& batch) override { run(false, batch); }
  void weigh(TableBatch& batch) override { run(true, batch); }

 private:
  void run(bool follows, TableBatch& batch) {
    for (std::size_t lane = 0; lane < batch.size; ++lane) {
      if (plan_.work > 1e5) checkpoint();
      left_ = plan_.row_sums;
      batch.log_weights[lane] = 0;
      for (const Column& column : plan_.columns) {
        count_ways(column);
        batch.log_weights[lane] -= fill(column, follows, batch, lane);
      }
    }
  }

  // terms[i][x] weighs x counts in row i, and ways[i][k] sums over k counts in rows i and after.
  void count_ways(const Column& column) {
    const std::size_t size = column.sum + 1;
    terms_.resize(left_.size() * size);
    ways_.assign((left_.size() + 1) * size, 0);
    ways_[left_.size() * size] = 1;
    for (std::size_t i = left_.size(); i-- > 0;) {
      double* terms = &terms_[i * size];
      double* ways = &ways_[i * size];
      const double* later = ways + size;
      const auto most = static_cast<std::size_t>(std::min(left_[i], column.sum));
      double term = 1;
      for (std::size_t x = 0; x <= most; ++x) {
        terms[x] = term;
        for (std::size_t k = x; k < size; ++k) ways[k] += term * later[k - x];
        const double left = left_[i] - static_cast<double>(x);
        if (x < most)
          term = std::clamp(term * column.tilt * left / (left + column.alpha - 1), 1e-100, 1e100);
      }
      const double scale = 1 / *std::max_element(ways, ways + size);
      for (std::size_t k = 0; k < size; ++k)
        ways[k] = ways[k] > 0 ? std::max(ways[k] * scale, 1e-150) : 0;
    }
  }

  // Returns the log chance of the column.
  double fill(const Column& column, bool follows, TableBatch& batch, std::size_t lane) {
    const std::size_t size = column.sum + 1;
    std::int32_t wanted = column.sum;
    double log_chance = 0;
    double chance = 1;
    for (std::size_t i = 0; i < left_.size(); ++i) {
      std::int32_t& count = batch.cells[plan_.row_offsets[i] + column.offset][lane];
      const std::int32_t most = std::min(left_[i], wanted);
      if (!follows) count = 0;
      if (most == 0) continue;
      const auto mass = [&](std::int32_t x) {
        return terms_[i * size + x] * ways_[(i + 1) * size + wanted - x];
      };
      double total = 0;
      for (std::int32_t x = 0; x <= most; ++x) total += mass(x);
      if (!follows) {
        for (double rest = random_.uniform() * total; count < most && (rest -= mass(count)) >= 0;)
          ++count;
      }
      const double share = mass(count) / total;
      if (chance < 1e-100 || share < 1e-100) log_chance += std::log(std::exchange(chance, 1));
      chance *= share;
      left_[i] -= count;
      wanted -= count;
    }
    return log_chance + std::log(chance);
  }

  const Plan& plan_;
  Random random_;
  Table left_;
  std::vector<double> terms_;
  std::vector<double> ways_;
};

}  // namespace

std::unique_ptr<TableSampler> effective_columns_sampler(const TableProblem& problem, bool by_rows) {
  const Fiber& fiber = problem.fiber;
  if (!fiber.has_only_margins() || fiber.binary) return nullptr;
  Plan plan = plan_for(fiber, by_rows);
  if (plan.work > 3000.0 * fiber.cells()) return nullptr;
  return planned_sampler<UniformStream>(DrawKind::kWeighted, std::move(plan), problem);
}

}  // namespace exactable
