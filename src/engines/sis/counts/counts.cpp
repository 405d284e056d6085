#include "engines/sis/counts/counts.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <numeric>
#include <utility>

#include "engines/common/planned.h"
#include "engines/sis/counts/scaling.h"
#include "run/checkpoint.h"
#include "statistic/table_weight.h"

#define LANE_KERNEL "engines/sis/counts/kernel.h"
#include "numeric/lanes/each_level.h"

namespace exactable {
namespace {

constexpr double kMostCountWork = 2e7;

// Many variables make a few long rows that overlap. There it pays to close rows early, and to
// sharpen the fit, which sweeps are slow to settle. With three margins or fewer it does harm, which
// a short pilot run can miss.
struct Scheme {
  bool long_rows;
  double sweeps;     // for each count, at most
  float sharpening;  // what is added to the power of the means
};

constexpr std::array<Scheme, kCountSchemes> kSchemes{
    {{false, 1, 0}, {true, 4, 0.05F}, {true, 12, 0.1F}}};

// Cells and rows are numbered among those that can have counts.
struct CountPlan {
  Scheme scheme;
  Constraints by_cell;
  Constraints by_row;
  std::vector<double> totals;
  Scaling scaling;
  double counts = 0;
  double few = 0;  // counts left, at which rows start to close one another
  double work = 0;

  // The fit moves slowly at first. Once few counts are left, it has to find the cells that no
  // table can use. The very last are all but forced.
  int sweeps_after(double placed) const {
    const double left = std::max(counts - placed, 1.0) / few;
    const double share = std::min({1 / left, 1.0, left / 0.6});
    const int least = scheme.long_rows && left < 1 ? 2 : 1;
    return std::max(static_cast<int>(std::ceil(scheme.sweeps * share * share)), least);
  }
};

// x^power to within a few percent, as a float's bits are close to linear in its log.
float rough_power(float x, float power) {
  constexpr std::int32_t kOne = 0x3F800000;
  std::int32_t bits = 0;
  std::memcpy(&bits, &x, sizeof x);
  bits = kOne + static_cast<std::int32_t>(power * static_cast<float>(bits - kOne));
  std::memcpy(&x, &bits, sizeof x);
  return x;
}

class CountStream final : public TableStream {
 public:
  CountStream(const CountPlan& plan, const TableProblem& problem)
      : plan_(plan), problem_(problem), placed_(plan.by_cell.cells()) {
    state_.left.resize(plan.totals.size());
    state_.means.resize(placed_.size());
    state_.factors.resize(plan.scaling.most_pools);
    state_.next_factors = state_.sums = state_.scaled = state_.open = state_.factors;
  }

  void restart(StreamKey key) override { random_ = Random(key); }

  void draw(TableBatch& batch) override {
    run(nullptr, batch.log_weights);
    for (std::size_t k = 0; k < placed_.size(); ++k) batch.cells[support()[k]] = placed_[k];
    multiply_by_odds(problem_.fiber, batch);
  }

  // Under the target, a row's counts are placed in a random order.
  void weigh(TableBatch& batch) override {
    run(&batch, batch.log_weights);
    multiply_by_odds(problem_.fiber, batch);
  }

 private:
  const Indices& support() const { return problem_.fit.support; }

  void run(const TableBatch* given, Batched<double>& log_weights) {
    for (std::size_t k = 0; k < placed_.size(); ++k) {
      placed_[k].fill(0);
      state_.means[k].fill(static_cast<float>(std::max(problem_.fit.means[support()[k]], 1e-15)));
    }
    for (std::size_t row = 0; row < plan_.totals.size(); ++row) {
      state_.left[row].fill(static_cast<float>(plan_.totals[row]));
    }
    for (Batched<float>& factor : state_.factors) factor.fill(1);
    log_weights.fill(0);
    Batched<double> weights{};
    weights.fill(1);
    for (std::size_t step = 0, moving = kBatch; moving > 0; ++step) {
      if (step % 64 == 63) checkpoint();
      for (int left = plan_.sweeps_after(static_cast<double>(step)); left-- > 0;) {
        LANE_FUNCTION(problem_.run.lanes, sweep_once)
        (plan_.scaling, state_, left == 0, plan_.scheme.long_rows);
      }
      // A sweep also shuts the cells of a full row, but only the next one can count on that.
      const bool shuts = plan_.sweeps_after(static_cast<double>(step + 1)) == 1;
      moving = 0;
      for (std::size_t lane = 0; lane < kBatch; ++lane) {
        if (state_.tightest[lane] < 0 || weights[lane] == 0) continue;
        ++moving;
        double& weight = weights[lane] *= place_count(lane, given, shuts);
        if (weight > 0 && (weight < 1e-200 || weight > 1e200)) {
          log_weights[lane] += std::log(std::exchange(weight, 1));
        }
      }
    }
    for (std::size_t lane = 0; lane < kBatch; ++lane) log_weights[lane] += std::log(weights[lane]);
  }

  // Returns the step's factor of the weight, which is 0 at a dead end.
  double place_count(std::size_t lane, const TableBatch* given, bool shuts) {
    const auto row = static_cast<std::size_t>(state_.tightest[lane]);
    const auto cells = plan_.by_row.column(row);
    const std::vector<std::uint32_t>& pools = plan_.scaling.stages.back().pool_of_cell;
    const auto mean = [&](std::size_t k) {
      const float fitted = state_.means[k][lane] * state_.factors[pools[k]][lane];
      return fitted * rough_power(fitted, plan_.scheme.sharpening);
    };
    const auto add_up = [&](auto mass) {
      sums_.resize(cells.size());
      double sum = 0;
      for (std::size_t i = 0; i < cells.size(); ++i) sums_[i] = sum += mass(cells.first[i].row);
      return sum;
    };
    const double total = add_up(mean);
    const double range = given == nullptr ? total : add_up([&](std::size_t k) {
      return given->cells[support()[k]][lane] - placed_[k][lane];
    });
    if (!(total > 0 && range > 0)) return 0;
    const auto chosen = std::lower_bound(sums_.begin(), sums_.end(), random_.uniform() * range);
    const std::size_t cell = cells.first[chosen - sums_.begin()].row;
    const double weight = total / mean(cell) / state_.left[row][lane];

    for (const auto& entry : plan_.by_cell.column(cell)) {
      if (--state_.left[entry.row][lane] > 0 || !shuts) continue;
      for (const auto& closed : plan_.by_row.column(entry.row)) state_.means[closed.row][lane] = 0;
    }
    const auto count = static_cast<float>(++placed_[cell][lane]);
    if (problem_.fiber.law == Law::kHypergeometric) return weight;
    // The uniform law has no u! to divide by, so a cell with counts attracts more.
    state_.means[cell][lane] *= (count + 1) / count;
    return weight * count;
  }

  const CountPlan& plan_;
  const TableProblem& problem_;
  Remainder state_;
  std::vector<Batched<std::int32_t>> placed_;
  std::vector<double> sums_;
  Random random_;
};

double counts_of(const Fit& fit) {
  return std::accumulate(fit.means.begin(), fit.means.end(), 0.0);
}

}  // namespace

std::unique_ptr<TableSampler> count_sampler(const TableProblem& problem, std::size_t scheme) {
  const Fit& fit = problem.fit;
  const auto cells = static_cast<double>(fit.support.size());
  const double counts = counts_of(fit);
  if (0.1 * counts * cells > kMostCountWork) return nullptr;
  const Indices rows =
      which(problem.fiber.totals.size(), [&](auto row) { return problem.fiber.totals[row] != 0; });
  const Constraints all = problem.fiber.constraints.with_cells(fit.support);
  const auto entries = all.entries();
  if (std::any_of(entries.begin(), entries.end(), [](auto entry) { return entry.value != 1; })) {
    return nullptr;
  }
  if (kSchemes.at(scheme).long_rows && entries.size() <= 3 * fit.support.size()) return nullptr;
  CountPlan plan{kSchemes.at(scheme),
                 all.with_rows(rows),
                 Constraints(),
                 subset(problem.fiber.totals, rows),
                 {},
                 counts,
                 std::max(cells - fit.df, 1.0) / 3};
  for (std::size_t cell = 0; cell < fit.support.size(); ++cell) {
    if (plan.by_cell.column(cell).size() == 0) return nullptr;
  }
  plan.by_row = plan.by_cell.transposed();
  for (std::size_t row = 0; row < rows.size(); ++row) {
    if (plan.by_row.column(row).size() == 0) throw EmptyFiber();
  }
  std::optional<Scaling> scaling = plan_scaling(plan.by_row);
  if (!scaling) return nullptr;
  plan.scaling = std::move(*scaling);
  const auto size = static_cast<double>(entries.size());
  plan.work = 0.2 * size + counts * (40 + 2 * size / static_cast<double>(rows.size()));
  for (std::size_t placed = 0; placed < counts; ++placed) {
    plan.work += plan.scaling.work * plan.sweeps_after(static_cast<double>(placed));
  }
  if (plan.work > kMostCountWork) return nullptr;
  return planned_sampler<CountStream>(DrawKind::kWeighted, std::move(plan), problem);
}

}  // namespace exactable
