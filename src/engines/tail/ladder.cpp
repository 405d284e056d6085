#include "engines/tail/ladder.h"

#include <numeric>
#include <utility>

namespace exactable {

Ladder::Ladder(std::vector<double> rungs, std::vector<double> heights,
               double least_inverse_temperature)
    : rungs_(std::move(rungs)),
      heights_(std::move(heights)),
      least_inverse_temperature_(least_inverse_temperature) {
  for (std::size_t i = 0; i < gaps(); ++i) over_gaps_.push_back(1 / (rungs_[i + 1] - rungs_[i]));
}

Ladder Ladder::flat(double base, double top, std::size_t gaps, double least_inverse_temperature) {
  return Ladder({base, top}, {0, 0}, least_inverse_temperature).respaced({1}, gaps);
}

void Ladder::lower(const Place& at, double amount) {
  heights_[at.rung] -= amount * (1 - at.share);
  heights_[at.rung + 1] -= amount * at.share;
  for (std::size_t i = at.rung + 1; i-- > 0;) heights_[i] = std::min(heights_[i], heights_[i + 1]);
  const double first = heights_.front();
  for (double& height : heights_) height -= first;
}

Ladder Ladder::respaced(const std::vector<double>& lengths, std::size_t gaps) const {
  const double part =
      std::accumulate(lengths.begin(), lengths.end(), 0.0) / static_cast<double>(gaps);
  std::vector<double> rungs{base()};
  std::vector<double> heights{0};
  std::size_t rung = 0;
  double beyond = 0;  // that old rung
  for (std::size_t i = 1; i < gaps; ++i) {
    for (beyond += part; beyond > lengths[rung];) beyond -= lengths[rung++];
    const Place at{rung, beyond / lengths[rung]};
    const double value = rungs_[rung] + at.share * (rungs_[rung + 1] - rungs_[rung]);
    if (value <= rungs.back() || value >= top()) continue;
    rungs.push_back(value);
    heights.push_back(height(at));
  }
  rungs.push_back(top());
  heights.push_back(heights_.back());
  return {rungs, heights, least_inverse_temperature_};
}

}  // namespace exactable
