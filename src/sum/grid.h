#pragma once

// Draws from any prior at any tilt. To tilt a density is to multiply it by exp(theta * x), which
// shifts its mean.

#include <vector>

#include "numeric/random.h"
#include "sum/prior.h"

namespace exactable {

// A prior's log density, taken as linear between knots. Tilting it by exp(theta * x) keeps that
// form, so one method draws from any family at any tilt. Weights use the true density, so the
// approximation costs some variance and no bias.
class Grid {
 public:
  explicit Grid(const Prior& prior);

  std::size_t size() const { return knots_.size(); }

  // Splits bins until they add about `variance` to a log weight at this tilt.
  // Returns whether it split any.
  bool refine(double theta, double variance);

 private:
  friend class TiltedGrid;

  double height_at(double x) const;
  double middle_of(std::size_t bin) const;

  const Prior* prior_;
  std::vector<double> knots_;  // a count's last bin runs from its upper bound to one past it
  std::vector<double> heights_;
};

class TiltedGrid {
 public:
  // A heavy tail would blow up under a tilt, so the tilt stops where the density turns up again.
  TiltedGrid(const Grid& grid, double theta);

  double mean() const { return mean_; }
  double variance() const { return variance_; }

  // Draws independent values, and returns the sum of their log densities.
  double draw(Random& random, double* values, std::size_t count) const;

  // Finite everywhere, and negligible off the grid.
  double log_density(double x) const;

 private:
  friend class Grid;

  double within(std::size_t bin, double x) const;

  const Grid* grid_;
  std::vector<double> heights_;       // normalised
  std::vector<double> below_;         // the mass up to the end of each bin
  std::vector<std::uint16_t> guide_;  // the first bin that reaches each of some equal shares
  std::vector<double> falls_;         // 1 - exp(-|change in height|) across each bin
  double mean_ = 0;
  double variance_ = 0;
};

}  // namespace exactable
