#include "core/diagnostics.h"

#include <cmath>

#include "core/format.h"

namespace exactable {
namespace {

constexpr double kLeastEffectiveSize = 100;
constexpr double kHeaviestShape = 0.7;  // Vehtari et al. (2024)

std::string doubt_about_weights(const WeightSummary& weights, double shape) {
  const double effective = weights.effective_size();
  if (effective == 0) return "every draw was a dead end";
  // A short run of even weights is imprecise, but its standard error says so.
  if (effective < kLeastEffectiveSize && effective < 0.25 * weights.draws()) {
    return "only " + rounded(effective) + " of " + rounded(weights.draws()) +
           " draws are effective";
  }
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
  if (!weights.arms().varies() && weights.draws() >= kLeastEffectiveSize) {
    return "the statistic never changed along the chain";
  }
  if (time > 2.5 && time > arm / 10) {
    return "the chain mixes too slowly: it takes " + rounded(time) + " draws to forget a table, " +
           "and each arm has " + rounded(arm);
  }
  return "";
}

}  // namespace

Diagnostics exact_diagnostics() {
  Diagnostics diagnostics;
  diagnostics.exact = true;
  diagnostics.effective_size = std::numeric_limits<double>::infinity();
  return diagnostics;
}

Diagnostics diagnose(const WeightSummary& weights, const Sampler& sampler) {
  Diagnostics diagnostics;
  diagnostics.draws = weights.draws();
  diagnostics.effective_size = weights.effective_size();
  diagnostics.dead_end_share = weights.dead_ends() / weights.draws();
  if (sampler.kind == DrawKind::kWeighted) {
    diagnostics.log_mean_weight = weights.log_mean();
    diagnostics.pareto_shape = weights.pareto_shape();
    diagnostics.doubt = doubt_about_weights(weights, diagnostics.pareto_shape);
  }
  if (sampler.kind == DrawKind::kChain) diagnostics.doubt = doubt_about_chain(weights);
  if (!sampler.doubt.empty()) diagnostics.doubt = sampler.doubt;
  return diagnostics;
}

}  // namespace exactable
