#include "engines/ips/ips.h"

#include <utility>

#include "engines/common/planned.h"
#include "engines/ips/plan.h"
#include "numeric/special.h"
#include "run/checkpoint.h"
#include "statistic/table_weight.h"

#define LANE_KERNEL "engines/ips/kernel.h"
#include "numeric/lanes/each_level.h"

namespace exactable {
namespace {

class IpsStream final : public TableStream {
 public:
  IpsStream(const IpsPlan& plan, const TableProblem& problem)
      : plan_(plan), problem_(problem), scratch_(2 * plan.cells.size() + plan.totals.size()) {}

  void restart(StreamKey key) override {
    lanes_random_ = LaneRandomState(key);
    random_ = Random(key.child(0));
  }

  void draw(TableBatch& batch) override { run(nullptr, batch); }

  // Under the target, every order of a table's counts is as likely as any other.
  void weigh(TableBatch& batch) override {
    for (std::size_t lane = 0; lane < batch.size; ++lane) {
      std::vector<std::int32_t> path;
      for (std::size_t k = 0; k < plan_.cells.size(); ++k) {
        path.insert(path.end(), batch.cells[plan_.cells[k]][lane], static_cast<std::int32_t>(k));
      }
      random_.shuffle_front(path, path.size());
      TableBatch followed(problem_.fiber);
      run(path.data(), followed);
      batch.log_weights[lane] = followed.log_weights[0];
    }
  }

 private:
  void run(const std::int32_t* path, TableBatch& batch) {
    LANE_FUNCTION(problem_.run.lanes, add_counts)
    (plan_, lanes_random_, path, scratch_.data(), batch);
    const double log_paths = log_factorial(plan_.observations);
    for (double& log_weight : batch.log_weights) {
      const bool alive = std::isfinite(log_weight);
      log_weight = !alive ? kDeadEnd : plan_.weighted ? -log_paths - log_weight : 0;
    }
    if (plan_.weighted) multiply_by_odds(problem_.fiber, batch);
  }

  const IpsPlan& plan_;
  const TableProblem& problem_;
  LaneRandomState lanes_random_;
  Random random_;
  std::vector<Batched<float>> scratch_;
};

class IpsEngine final : public TableEngine {
 public:
  std::string name() const override { return "ips"; }
  Approach approach() const override { return Approach::kWeighted; }
  bool does(Goal goal) const override { return goal != Goal::kCount; }

  std::string objection(const TableProblem& problem) const override {
    if (problem.fiber.is_incidence()) {
      return "`method = \"ips\"` does not serve 0/1 matrices. Use `method = \"sis\"`.";
    }
    if (problem.fiber.law == Law::kHypergeometric && fixes_the_total(problem)) return "";
    return "`method = \"ips\"` needs the hypergeometric law, and a model that fixes the table's "
           "total. Use `method = \"sis\"`.";
  }

  SharedSampler tables(const TableProblem& problem, const std::vector<double>& /*choices*/,
                       const LazySampler& /*independent*/) const override {
    IpsPlan plan = plan_ips(problem);
    const char* doubt =
        plan.weighted || plan.rational
            ? ""
            : "without weights, IPS draws are biased unless the model is decomposable";
    return planned_sampler<IpsStream>(DrawKind::kWeighted, std::move(plan), problem, doubt);
  }
};

}  // namespace

const TableEngine& ips_engine() {
  static const IpsEngine engine;
  return engine;
}

}  // namespace exactable
