#include "engines/common/pilot.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "estimate/weights.h"
#include "run/checkpoint.h"

namespace exactable {
namespace {

constexpr double kGoodEnough = 0.1;

// Estimates the Kullback-Leibler divergence of the target from the proposal. It is steadier on a
// short run than the effective size.
double divergence_on_pilot(const TableSampler& sampler, const TableProblem& problem, double draws) {
  const std::unique_ptr<TableStream> stream = sampler.stream();
  stream->restart(problem.run.key.child(kPilotStream));
  TableBatch batch(problem.fiber);
  batch.weights_only = true;
  std::vector<double> log_weights;
  while (static_cast<double>(log_weights.size()) < draws) {
    checkpoint();
    stream->draw(batch);
    log_weights.insert(log_weights.end(), batch.log_weights.begin(), batch.log_weights.end());
  }
  WeightSummary summary;
  const std::vector<double> weights = summary.take({log_weights, {}, {}}, DrawKind::kWeighted);
  double divergence = summary.sum() > 0 ? std::log(summary.draws()) : INFINITY;
  for (const double weight : weights) {
    if (weight > 0) divergence += weight / summary.sum() * std::log(weight / summary.sum());
  }
  return divergence;
}

double planned_draws(const TableSampler& sampler, const TableProblem& problem) {
  if (problem.run.draws > 0) return problem.run.draws;
  return problem.run.budget.for_sampling() / (1 + sampler.work_per_table());
}

}  // namespace

std::unique_ptr<TableSampler> best_on_pilot(
    const TableProblem& problem, const std::vector<float>& settings,
    const std::function<std::unique_ptr<TableSampler>(float)>& make_sampler) {
  std::unique_ptr<TableSampler> best = make_sampler(settings.front());
  const double draws = std::min(planned_draws(*best, problem) / 40, 2048.0);
  if (draws < 256 || divergence_on_pilot(*best, problem, 128) < kGoodEnough) return best;

  double least = divergence_on_pilot(*best, problem, draws);
  // A few draws hold all the weight, so the pilot cannot tell the settings apart.
  if (least > std::log(draws / 3) && best->work_per_table() > 1e4) return best;
  for (std::size_t i = 1; i < settings.size(); ++i) {
    std::unique_ptr<TableSampler> candidate = make_sampler(settings[i]);
    const double divergence = divergence_on_pilot(*candidate, problem, draws);
    if (divergence > 1.2 * least) break;
    if (divergence < least) {
      least = divergence;
      best = std::move(candidate);
    }
  }
  return best;
}

// Log-normal weights have an effective share of exp(-2 divergence). A short run understates a large
// divergence, so that counts for more.
double work_per_effective_draw(const TableSampler& sampler, const TableProblem& problem) {
  const double draws = std::clamp(planned_draws(sampler, problem) / 100, 32.0, 256.0);
  const double divergence = divergence_on_pilot(sampler, problem, draws);
  return (1 + sampler.work_per_table()) * std::exp(divergence * (2 + std::min(divergence, 2.0)));
}

void rank_on_pilot(const TableProblem& problem, Samplers& samplers) {
  if (samplers.size() < 2) return;
  std::vector<double> costs;
  for (const auto& sampler : samplers) costs.push_back(work_per_effective_draw(*sampler, problem));
  Indices order = first_indices(samplers.size());
  std::stable_sort(order.begin(), order.end(), [&](auto a, auto b) { return costs[a] < costs[b]; });
  samplers = subset(samplers, order);
}

}  // namespace exactable
