#pragma once

// Caches the tilted grids of grid.h at a fixed list of tilts, the ladder.

#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include "run/checkpoint.h"
#include "sum/grid.h"

namespace exactable {

// The grids at a ladder of tilts, fine near the saddlepoint and coarser further out. With many
// distinct priors only the middle of the ladder is kept, and the rest is rebuilt on demand.
class Tilts {
 public:
  Tilts(std::vector<Grid> grids, std::vector<double> thetas)
      : grids_(std::move(grids)), thetas_(std::move(thetas)), cache_(thetas_.size()) {
    double knots = 0;
    for (const Grid& grid : grids_) knots += static_cast<double>(grid.size());
    const double reach = kMostCachedKnots / knots / 2;
    for (std::size_t rung = 0; rung < thetas_.size(); ++rung) {
      if (std::abs(rung - (thetas_.size() - 1) / 2.0) > reach) continue;
      checkpoint();
      for (const Grid& grid : grids_) cache_[rung].emplace_back(grid, thetas_[rung]);
    }
    work_per_draw_ =
        reach > thetas_.size() / 2.0 ? 30 : 15 * knots / static_cast<double>(grids_.size());
  }

  std::size_t rungs() const { return thetas_.size(); }
  double work_per_draw() const { return work_per_draw_; }

  const TiltedGrid& at(std::size_t rung, std::size_t prior,
                       std::optional<TiltedGrid>& scratch) const {
    return cache_[rung].empty() ? scratch.emplace(grids_[prior], thetas_[rung])
                                : cache_[rung][prior];
  }

 private:
  static constexpr double kMostCachedKnots = 4e6;

  std::vector<Grid> grids_;
  std::vector<double> thetas_;
  std::vector<std::vector<TiltedGrid>> cache_;
  double work_per_draw_ = 0;
};

}  // namespace exactable
