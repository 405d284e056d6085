#include "plan/pilot.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "estimate/weights.h"
#include "plan/tuning.h"
#include "run/checkpoint.h"

namespace exactable {
namespace {

using namespace tuning;

struct Pilot {
  double draws;
  double alive;
  // Kullback and Leibler's, of the target from the proposal. It is steadier on a short run than the
  // effective size.
  double divergence;
};

// Stops before `draws` if `enough` of them are effective, or if next to none is.
Pilot run_pilot(const TableSampler& sampler, const TableProblem& problem, double draws,
                double enough = INFINITY) {
  const std::unique_ptr<TableStream> stream = sampler.stream();
  stream->restart(problem.run.key.child(kPilotStream));
  TableBatch batch(problem.fiber);
  batch.weights_only = true;
  std::vector<double> log_weights;
  WeightSummary summary;
  std::vector<double> weights;
  for (double next = std::min(draws, 2 * enough);; next = std::min(draws, 2 * next)) {
    while (static_cast<double>(log_weights.size()) < next) {
      checkpoint();
      stream->draw(batch);
      log_weights.insert(log_weights.end(), batch.log_weights.begin(), batch.log_weights.end());
    }
    summary = WeightSummary();
    weights = summary.take({log_weights, {}, {}}, DrawKind::kWeighted);
    const bool hopeless = next >= kHopelessDraws && summary.effective_size() < 2;
    if (next >= draws || summary.effective_size() >= enough || hopeless) break;
  }
  double divergence = summary.sum() > 0 ? std::log(summary.draws()) : INFINITY;
  for (const double weight : weights) {
    if (weight > 0) divergence += weight / summary.sum() * std::log(weight / summary.sum());
  }
  return {summary.draws(), summary.draws() - summary.dead_ends(), divergence};
}

double planned_draws(const TableSampler& sampler, const TableProblem& problem) {
  if (problem.run.draws > 0) return problem.run.draws;
  return problem.run.budget.for_sampling() / (1 + sampler.work_per_table());
}

}  // namespace

SharedSampler best_widened(const TableProblem& problem,
                           const std::function<SharedSampler(float)>& widened) {
  SharedSampler best = widened(kWidenings.front());
  const double draws = std::min(kWideningShare * planned_draws(*best, problem), kMostWideningDraws);
  if (draws < kFewestWideningDraws ||
      run_pilot(*best, problem, kGlanceDraws).divergence < kGoodDivergence) {
    return best;
  }
  double least = run_pilot(*best, problem, draws).divergence;
  // A few draws hold all the weight, so the pilot cannot tell the settings apart.
  if (least > std::log(draws / 3) && best->work_per_table() > kDearDrawWork) return best;
  for (std::size_t i = 1; i < kWidenings.size(); ++i) {
    SharedSampler candidate = widened(kWidenings[i]);
    const double divergence = run_pilot(*candidate, problem, draws).divergence;
    if (divergence > kWorseDivergence * least) break;
    if (divergence < least) {
      least = divergence;
      best = std::move(candidate);
    }
  }
  return best;
}

// Log-normal weights have an effective share of exp(-2 divergence). A short run understates a large
// divergence, so that counts for more. Dead ends cost only their share, once that can be seen.
double work_per_effective_draw(const TableSampler& sampler, const TableProblem& problem) {
  const double draws = std::clamp(kRankingShare * planned_draws(sampler, problem),
                                  kFewestRankingDraws, kMostRankingDraws);
  const Pilot pilot = run_pilot(sampler, problem, draws, kEnoughEffectiveDraws);
  const double lost = pilot.alive < kFewestLiveDraws ? 0 : std::log(pilot.draws / pilot.alive);
  const double uneven = pilot.divergence - lost;
  return (1 + sampler.work_per_table()) * std::exp(lost + uneven * (2 + std::min(uneven, 2.0) / 2));
}

}  // namespace exactable
