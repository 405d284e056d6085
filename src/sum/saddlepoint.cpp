#include "sum/saddlepoint.h"

#include <algorithm>
#include <cmath>

#include "run/checkpoint.h"

namespace exactable {

// Newton's method, kept within a bracket because a stopped tilt makes the mean jump.
Saddlepoint find_saddlepoint(const SumProblem& problem, std::vector<Grid>& grids) {
  std::vector<double> copies(grids.size());
  for (const std::uint32_t prior : problem.prior_of) ++copies[prior];
  Saddlepoint best;
  for (int round = 0; round < 30; ++round) {
    bool refined = false;
    for (Grid& grid : grids) {
      checkpoint();
      refined = grid.refine(best.theta, variance_share(problem)) || refined;
    }
    if (round > 0 && !refined) break;
    double low = -INFINITY;
    double high = INFINITY;
    double least_gap = INFINITY;
    double theta = best.theta;
    for (int iteration = 0; iteration < 150 && !(least_gap < 0.02 * best.sd); ++iteration) {
      double gap = problem.total;
      double variance = 1e-300;
      for (std::size_t i = 0; i < grids.size(); ++i) {
        if (i % 64 == 0) checkpoint();
        const TiltedGrid tilted(grids[i], theta);
        gap -= copies[i] * tilted.mean();
        variance += copies[i] * tilted.variance();
      }
      if (std::abs(gap) < least_gap) best = {theta, std::sqrt(variance)};
      least_gap = std::min(least_gap, std::abs(gap));
      (gap > 0 ? low : high) = theta;
      if (!(high - low > 1e-10 * std::min(std::abs(low), std::abs(high))) &&
          std::isfinite(high - low))
        break;
      const double longest = std::min(4 * std::abs(theta) + 3 / std::sqrt(variance), 1e290);
      theta += std::clamp(gap / variance, -longest, longest);
      if (!(theta > low && theta < high) || (iteration % 4 == 3 && std::isfinite(high - low)))
        theta = (low + high) / 2;
      if (!std::isfinite(theta)) break;
    }
  }
  return best;
}

}  // namespace exactable
