#include "engines/chains/trial.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "engines/common/as_sampler.h"
#include "statistic/cell_sum_ties.h"

namespace exactable {
namespace {

constexpr std::size_t kFromStart = 4;  // of the kBatch runs. The rest are from independent draws.
constexpr std::size_t kFewestDraws = 4;
constexpr std::size_t kParts = 4;  // that each run is cut into

using PartMeans = std::array<Batched<double>, kParts>;

Statistic linear_statistic(const std::vector<double>& scores, const TableProblem& problem) {
  return cell_sum_statistic(CellSum::Kind::kLinear, scores, problem.fiber, problem.fit,
                            problem.run.lanes);
}

// It is large on the tables that depart from the fit as `table` does.
Statistic likeness_to(const Table& table, const TableProblem& problem) {
  std::vector<double> scores = problem.fit.means;
  for (std::size_t cell = 0; cell < scores.size(); ++cell) {
    scores[cell] = (table[cell] - scores[cell]) / (1 + scores[cell]);
  }
  return linear_statistic(scores, problem);
}

// 1 above a table's own value, -1 below it, and 0 at a tie. Unlike the value, it is bounded.
Statistic side_of(const Table& table, const Statistic& statistic, const Fiber& fiber) {
  const double own = statistic.at(fiber, table);
  const double tie = statistic.ties.value_or(Ties{1e-12, 1e-12}).around(own);
  const auto evaluate = [&statistic, own, tie](const TableBatch& batch, Batched<double>& values) {
    statistic.evaluate(batch, values);
    for (double& value : values) value = value > own + tie ? 1 : value < own - tie ? -1 : 0;
  };
  return {evaluate, Ties{}, statistic.work_per_table, statistic.thread_safe, nullptr};
}

// An analysis of variance of the runs, with their parts as replicates. Where the chain mixes, each
// of its two tests fails about once in 10,000 times.
bool runs_agree(const PartMeans& parts, const Ties& ties) {
  Batched<double> runs{};
  double within = 0;
  for (std::size_t run = 0; run < kBatch; ++run) {
    for (const auto& part : parts) runs[run] += part[run] / kParts;
    for (const auto& part : parts) within += std::pow(part[run] - runs[run], 2);
  }
  const auto [least, most] = std::minmax_element(runs.begin(), runs.end());
  if (*most - *least <= ties.around(*most) + 1e-12) return true;
  const double noise = within / (kBatch * (kParts - 1)) / kParts;  // the variance of a run's mean
  const double mean = std::accumulate(runs.begin(), runs.end(), 0.0) / kBatch;
  double between = 0;
  for (const double run : runs) between += std::pow(run - mean, 2) / (kBatch - 1);
  const double gap =
      std::accumulate(runs.begin(), runs.begin() + kFromStart, 0.0) / kFromStart - mean;
  return between < 4 * noise && gap * gap < 18 * noise * (1.0 / kFromStart - 1.0 / kBatch);
}

// A run in each lane, however many tables the chain moves at once.
class Runs {
 public:
  Runs(const ChainKind& chain, const TableBatch& starts, const TableProblem& problem)
      : width_(chain.width), tables_(starts) {
    const StreamKey key = problem.run.key.child(kAuditStream);
    for (std::size_t first = 0; first < kBatch; first += width_) {
      Walkers& walkers = walkers_.emplace_back(chain, problem.fiber);
      walkers.start(starts, first, key.child(first));
      for (std::size_t i = 0; i < width_; ++i) walkers.place(i, starts, first + i);
    }
  }

  const TableBatch& after(std::int64_t steps) {
    for (std::size_t run = 0; run < kBatch; ++run) {
      if (run % width_ == 0) walkers_[run / width_].run(steps);
      tables_.copy_lane(run, walkers_[run / width_].tables(), run % width_);
    }
    return tables_;
  }

  bool agree_over(std::int64_t steps, const std::vector<Statistic>& statistics, double most_looks,
                  double steps_per_sweep) {
    const double part = static_cast<double>(steps) / kParts;
    const auto looks = static_cast<int>(std::clamp(part / steps_per_sweep, 4.0, most_looks));
    std::vector<PartMeans> means(statistics.size());
    Batched<double> values{};
    for (std::size_t look = 0; look < kParts * looks; ++look) {
      const TableBatch& tables = after(std::llround(std::ceil(part / looks)));
      for (std::size_t i = 0; i < statistics.size(); ++i) {
        statistics[i].evaluate(tables, values);
        for (std::size_t run = 0; run < kBatch; ++run) {
          means[i][look / looks][run] += values[run] / looks;
        }
      }
    }
    for (std::size_t i = 0; i < statistics.size(); ++i) {
      if (!runs_agree(means[i], *statistics[i].ties)) return false;
    }
    return true;
  }

 private:
  std::size_t width_;
  TableBatch tables_;
  std::vector<Walkers> walkers_;
};

std::string doubt_beside(const Trial& trial, const TableSampler& independent,
                         const TableProblem& problem) {
  const std::vector<Table> draws = live_tables(independent, problem, kBatch - kFromStart,
                                               0.3 * problem.run.budget.for_planning());
  if (draws.size() < kFewestDraws) {
    return "nothing shows that the chain reaches the whole fiber, as independent draws to compare "
           "it with all met dead ends";
  }
  TableBatch starts(problem.fiber);
  for (std::size_t run = 0; run < kBatch; ++run) {
    starts.set_table(run, run < kFromStart ? trial.start : draws[run % draws.size()]);
  }
  std::vector<Statistic> statistics{likeness_to(trial.start, problem),
                                    arbitrary_statistic(problem)};
  if (trial.statistic != nullptr) {
    statistics.push_back(side_of(trial.start, *trial.statistic, problem.fiber));
  }
  const double most_looks = statistics.back().work_per_table > 1e4 ? 8 : 256;

  // A slow chain can fail a short trial, so it gets a second one as long as its own run.
  Runs runs(trial.chain, starts, problem);
  runs.after(trial.burn_in);
  for (const std::int64_t steps : {trial.steps / 4, trial.steps}) {
    if (runs.agree_over(steps, statistics, most_looks, trial.chain.steps_per_sweep)) return "";
  }
  return "the chain does not reach the whole fiber: runs from different tables stay apart";
}

}  // namespace

std::string doubt_after(const Trial& trial, const LazySampler& independent,
                        const TableProblem& problem) {
  try {
    return doubt_beside(trial, *independent(), problem);
  } catch (const Refusal&) {
    return "nothing shows that the chain reaches the whole fiber, as the model is too large for "
           "independent draws to compare it with";
  }
}

}  // namespace exactable
