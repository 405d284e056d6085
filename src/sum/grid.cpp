#include "sum/grid.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "numeric/search.h"
#include "sum/logs.h"

namespace exactable {
namespace {

constexpr double kLowestHeight = -1e100;  // so low that no tilt can lift it
constexpr std::size_t kMostKnots = 20000;

}  // namespace

// The first knots step geometrically away from the centre, and towards each finite bound.
Grid::Grid(const Prior& prior) : prior_(&prior) {
  const double center = std::clamp(prior.center, prior.lower, prior.upper);
  const double far =
      std::clamp(1e15 * (prior.spread + std::abs(center)), 1e6 * prior.extent, 1e300);
  const double low = std::max(prior.lower, center - far);
  const double high = std::min(prior.upper, center + far);
  const auto add = [&](double x) {
    if (prior.discrete) x = std::round(x);
    if (prior.discrete ? x >= low && x <= high : x > low && x < high) knots_.push_back(x);
  };
  add(center);
  for (int step = -1; step < 120 || std::ldexp(prior.spread, step) < high - low;
       step += step < 4 ? 1 : 4) {
    for (const double sign : {-1, 1}) add(center + sign * std::ldexp(prior.spread, step));
  }
  for (int step = 1; step < 1100; step += 1 + step / 2) {
    const double gap = std::max(std::ldexp(high - low, -step), 1e-300);
    add(low + std::max(gap, 4e-16 * std::abs(low)));
    add(high - std::max(gap, 4e-16 * std::abs(high)));
  }
  if (prior.discrete) knots_.insert(knots_.end(), {low, high, high + 1});
  std::sort(knots_.begin(), knots_.end());
  knots_.erase(std::unique(knots_.begin(), knots_.end()), knots_.end());
  if (knots_.size() < 2) knots_ = {low, std::nextafter(high, INFINITY)};
  for (const double x : knots_) heights_.push_back(height_at(x));
}

double Grid::height_at(double x) const {
  return std::max(prior_->log_density_at(x), kLowestHeight);
}

// A bin that spans orders of magnitude from a bound, or from the centre, splits at a geometric
// mean.
double Grid::middle_of(std::size_t bin) const {
  const double a = knots_[bin];
  const double b = knots_[bin + 1];
  double middle = a + (b - a) / 2;
  for (const double anchor : {prior_->center, prior_->lower, prior_->upper}) {
    const double near = std::min(std::abs(a - anchor), std::abs(b - anchor));
    if (near == 0 || !(b - a > 4 * near) || (anchor > a && anchor < b)) continue;
    middle = anchor + std::copysign(std::sqrt(near) * std::sqrt(near + b - a), a - anchor);
  }
  return prior_->discrete ? std::floor(middle) : middle;
}

bool Grid::refine(double theta, double variance) {
  const std::size_t before = size();
  for (std::size_t known = 0; size() > known && size() < kMostKnots;) {
    known = size();
    const TiltedGrid tilted(*this, theta);
    std::vector<double> knots;
    std::vector<double> heights;
    for (std::size_t bin = 0; bin < known; ++bin) {
      knots.push_back(knots_[bin]);
      heights.push_back(heights_[bin]);
      const double x = bin + 1 < known ? middle_of(bin) : NAN;
      if (!(x > knots_[bin] && x < knots_[bin + 1])) continue;
      const double width = knots_[bin + 1] - knots_[bin];
      const double height = height_at(x);
      const auto error_at = [&](double at, double truth) {
        return std::abs(truth - heights_[bin] -
                        (heights_[bin + 1] - heights_[bin]) * ((at - knots_[bin]) / width));
      };
      // A geometric mean lies so near one end that it cannot see what happens in the rest.
      const double halfway =
          prior_->discrete ? std::floor(knots_[bin] + width / 2) : knots_[bin] + width / 2;
      const double error =
          std::max(error_at(x, height), halfway == x ? 0 : error_at(halfway, height_at(halfway)));
      // An upper estimate of the bin's mass. Its root keeps the tails fit for nearby tilts.
      const double top = std::max(tilted.heights_[bin], tilted.heights_[bin + 1]);
      const double mass =
          std::min(1.0, width * std::exp(std::min(top + std::min(4 * error, 30.0), 700.0)));
      if ((mass + 0.03 * std::sqrt(mass)) * std::min(error * error, 1e4) < variance / 20) continue;
      knots.push_back(x);
      heights.push_back(height);
    }
    knots_ = std::move(knots);
    heights_ = std::move(heights);
  }
  return size() > before;
}

TiltedGrid::TiltedGrid(const Grid& grid, double theta) : grid_(&grid), heights_(grid.heights_) {
  const Prior& prior = *grid.prior_;
  const std::vector<double>& knots = grid.knots_;
  const std::size_t count = knots.size();
  const double center = std::clamp(prior.center, knots.front(), knots.back());
  bool fell = false;
  bool stopped = false;
  double lift = 0;
  for (std::size_t step = 0, last = 0; step < count; ++step) {
    const std::size_t i = theta >= 0 ? step : count - 1 - step;
    const double full = theta * (knots[i] - center);
    const double change = heights_[i] + full - heights_[last];
    if (prior.heavy_tailed && step > 0 && full > 0 && grid.heights_[i] > kLowestHeight) {
      stopped = stopped || (fell && change > 0);
      fell = fell || change < 0;
    }
    if (!stopped) lift = full;
    heights_[last = i] += lift;
  }

  const double top = *std::max_element(heights_.begin(), heights_.end() - (prior.discrete ? 1 : 0));
  std::vector<double> means(count - 1);
  below_.resize(count - 1);
  falls_.resize(count - 1);
  double total = 0;
  for (std::size_t bin = 0; bin + 1 < count; ++bin) {
    const double width = knots[bin + 1] - knots[bin];
    const double change = heights_[bin + 1] - heights_[bin];
    const double drop = std::max(std::abs(change), 1e-6);
    const double fall = falls_[bin] = -std::expm1(-drop);
    double peak = heights_[change > 0 && !(prior.discrete && width == 1) ? bin + 1 : bin];
    double span = width * fall / drop;
    double inward = width * (1 / drop - (1 - fall) / fall);  // the mean, from the higher end
    if (prior.discrete) {
      peak -= change > 0 && width > 1 ? change / width : 0;
      span = fall / -std::expm1(-drop / width);
      inward = width == 1 ? 0 : 1 / std::expm1(drop / width) - width * (1 - fall) / fall;
    }
    means[bin] =
        change > 0 ? knots[bin + 1] - (prior.discrete ? 1 : 0) - inward : knots[bin] + inward;
    total += below_[bin] = span * std::exp(peak - top);
    variance_ += below_[bin] * inward * inward / 3;
    mean_ += below_[bin] * means[bin];
  }
  mean_ /= total;
  for (std::size_t bin = 0; bin + 1 < count; ++bin) {
    variance_ += below_[bin] * (means[bin] - mean_) * (means[bin] - mean_);
    below_[bin] /= total;
  }
  variance_ /= total;
  std::partial_sum(below_.begin(), below_.end(), below_.begin());
  below_.back() = 1;
  guide_.resize(2 * below_.size());
  for (std::size_t share = 0, bin = 0; share < guide_.size(); ++share) {
    while (bin + 1 < below_.size() && below_[bin] * guide_.size() < share) ++bin;
    guide_[share] = static_cast<std::uint16_t>(bin);
  }
  const double log_total = std::log(total);
  for (double& height : heights_) height = height - top - log_total;
}

// From the higher end, as the other may be so low as to swamp the difference.
double TiltedGrid::within(std::size_t bin, double x) const {
  const std::vector<double>& knots = grid_->knots_;
  if (x == knots[bin]) return heights_[bin];
  const double slope = (heights_[bin + 1] - heights_[bin]) / (knots[bin + 1] - knots[bin]);
  const std::size_t end = slope > 0 ? bin + 1 : bin;
  return heights_[end] + slope * (x - knots[end]);
}

// In stages, so that the processor can overlap the draws.
double TiltedGrid::draw(Random& random, double* values, std::size_t count) const {
  constexpr std::size_t kStage = 64;
  const double* const knots = grid_->knots_.data();
  const bool discrete = grid_->prior_->discrete;
  const auto shares = static_cast<double>(static_cast<std::int64_t>(guide_.size()));
  std::array<std::uint32_t, kStage> bins;  // NOLINT(*-member-init): written before it is read
  double log_chance = 0;
  for (std::size_t done = 0; done < count; done += kStage, values += kStage) {
    const std::size_t stage = std::min(kStage, count - done);
    Random own = random;
    for (std::size_t i = 0; i < stage; ++i) {
      const double share = own.uniform();
      std::uint32_t bin = guide_[static_cast<std::int64_t>(share * shares)];
      bin += below_[bin] < share ? 1 : 0;
      while (below_[bin] < share) ++bin;
      bins[i] = bin;
      values[i] = 1 - own.uniform() * falls_[bin];
    }
    random = own;
    take_logs(values, stage, grid_->prior_->lanes);
    for (std::size_t i = 0; i < stage; ++i) {
      const std::size_t bin = bins[i];
      const double change = heights_[bin + 1] - heights_[bin];
      const std::size_t peak = bin + (change > 0 ? 1 : 0);
      const double fallen = values[i] / std::max(std::abs(change), 1e-6);  // a share of the bin
      values[i] = knots[peak] + (knots[peak] - knots[2 * bin + 1 - peak]) * fallen;
      if (discrete) values[i] = std::clamp(std::floor(values[i]), knots[bin], knots[bin + 1] - 1);
      log_chance += discrete ? within(bin, values[i]) : heights_[peak] + std::abs(change) * fallen;
    }
  }
  return log_chance;
}

double TiltedGrid::log_density(double x) const {
  constexpr double kNegligible = -1e4;
  const std::vector<double>& knots = grid_->knots_;
  if (!(x >= knots.front() && x < knots.back())) return kNegligible;
  const double* above =
      first_failing(knots.data(), knots.size(), [x](double knot) { return knot <= x; });
  return std::max(within(above - knots.data() - 1, x), kNegligible);
}

}  // namespace exactable
