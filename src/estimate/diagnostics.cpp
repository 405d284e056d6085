#include "estimate/diagnostics.h"

#include <cmath>

#include "numeric/format.h"

namespace exactable {
namespace {

constexpr double kHeaviestShape = 0.7;  // Vehtari et al. (2024)

std::string doubt_about_size(const WeightSummary& weights, bool estimates) {
  const double effective = weights.effective_size();
  const double least = weights.least_effective_size(estimates);
  if (effective == 0) return "every draw was a dead end";
  if (effective >= least) return "";
  return "only " + rounded(effective) + " of " + rounded(weights.draws()) +
         " draws are effective, where " + rounded(std::ceil(least)) + " are needed";
}

std::string doubt_about_weights(const WeightSummary& weights, double shape) {
  // The shape ignores scale, so it counts only when the largest weight, 1 here, matters.
  const double largest_share_of_variance = 1 / weights.sum_of_squares();
  const double largest_over_typical = weights.sum() / weights.sum_of_squares();
  if (shape > kHeaviestShape && largest_share_of_variance > 0.05 && largest_over_typical > 3) {
    return "a few draws carry outsized weights (Pareto shape " + rounded(shape, 2) + ")";
  }
  return "";
}

// The arms share their start, so their spread is an honest error only if each has left it behind.
std::string doubt_about_chain(const WeightSummary& weights) {
  const double time = weights.arms().correlation_time();
  const double arm = weights.draws() / weights.arms().blocks();
  if (time > 2.5 && time > arm / 10) {
    return "the chain mixes too slowly: it takes " + rounded(time) + " draws to forget a table, " +
           "and each arm has " + rounded(arm);
  }
  return "";
}

}  // namespace

Diagnostics exact_diagnostics() {
  Diagnostics diagnostics;
  diagnostics.engine = "exact";
  diagnostics.exact = true;
  diagnostics.effective_size = std::numeric_limits<double>::infinity();
  return diagnostics;
}

Diagnostics joined(const std::vector<Diagnostics>& runs) {
  Diagnostics all;
  all.effective_size = 0;
  for (const Diagnostics& run : runs) {
    if (all.engine.find(run.engine) == std::string::npos) {
      all.engine += (all.engine.empty() ? "" : ", ") + run.engine;
    }
    all.draws += run.draws;
    all.effective_size += run.draws > 0 ? run.effective_size : 0;
    all.dead_end_share = std::fmax(all.dead_end_share, run.dead_end_share);
    all.pareto_shape = std::fmax(all.pareto_shape, run.pareto_shape);
    all.divergence = std::fmax(all.divergence, run.divergence);
  }
  all.exact = all.draws == 0;
  if (all.exact) all.effective_size = INFINITY;
  return all;
}

Diagnostics diagnose(const WeightSummary& weights, const Sampler& sampler, bool estimates) {
  Diagnostics diagnostics;
  diagnostics.engine = sampler.recipe.engine;
  diagnostics.draws = weights.draws();
  diagnostics.effective_size = weights.effective_size();
  diagnostics.dead_end_share = weights.dead_ends() / weights.draws();
  if (sampler.kind == DrawKind::kWeighted) {
    diagnostics.log_mean_weight = weights.log_mean();
    diagnostics.pareto_shape = weights.tail().shape;
    diagnostics.doubt = doubt_about_weights(weights, diagnostics.pareto_shape);
  }
  if (sampler.kind == DrawKind::kChain) {
    diagnostics.stood_still = !weights.arms().varies();
    diagnostics.doubt = doubt_about_chain(weights);
  }
  if (estimates || sampler.kind == DrawKind::kWeighted) {
    const std::string too_few = doubt_about_size(weights, estimates);
    if (!too_few.empty() && (diagnostics.reliable() || sampler.kind == DrawKind::kWeighted))
      diagnostics.doubt = too_few;
  }
  if (!sampler.doubt.empty()) diagnostics.doubt = sampler.doubt;
  return diagnostics;
}

}  // namespace exactable
