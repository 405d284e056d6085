#pragma once

// A ladder lifts a chain into the tail of a statistic. It multiplies each table's weight by
// exp(height), where the height rises with the table's value: in straight lines between some
// rungs, and not at all beyond them. With the right heights the chain spends equally long near each
// rung, however rare the highest is under the null law (Berg and Neuhaus 1992).
//
// The tables that hold one level's weight may lie far from those that hold the next level's. Then
// a ladder can be tempered: halfway up, the weights are raised to a power below 1, its inverse
// temperature. That lowers the barriers between them.

#include <algorithm>
#include <cstddef>
#include <vector>

namespace exactable {

class Ladder {
 public:
  // Where a value lies: above which rung, and what share of the way to the next.
  struct Place {
    std::size_t rung = 0;
    double share = 0;
  };

  // `rungs` increase, and there are at least two.
  Ladder(std::vector<double> rungs, std::vector<double> heights,
         double least_inverse_temperature = 1);

  // One that changes no weight, with evenly spaced rungs.
  static Ladder flat(double base, double top, std::size_t gaps = 1,
                     double least_inverse_temperature = 1);

  const std::vector<double>& rungs() const { return rungs_; }
  const std::vector<double>& heights() const { return heights_; }
  double least_inverse_temperature() const { return least_inverse_temperature_; }
  std::size_t gaps() const { return rungs_.size() - 1; }
  double base() const { return rungs_.front(); }
  double top() const { return rungs_.back(); }
  double within(double value) const { return std::min(std::max(value, base()), top()); }

  // It searches from a rung that should be `near`.
  Place place(double value, std::size_t near) const {
    value = within(value);
    while (value < rungs_[near]) --near;
    while (value > rungs_[near + 1]) ++near;
    return {near, (value - rungs_[near]) * over_gaps_[near]};
  }

  double height(const Place& at) const {
    return heights_[at.rung] + at.share * (heights_[at.rung + 1] - heights_[at.rung]);
  }

  double inverse_temperature(double value) const {
    if (least_inverse_temperature_ == 1) return 1;
    const double way = (within(value) - base()) / (top() - base());
    return 1 / (1 + (1 / least_inverse_temperature_ - 1) * std::min({way * 3, 1.0, (1 - way) * 4}));
  }

  // Makes a place less attractive. The heights stay in increasing order, and the first stays 0.
  void lower(const Place& at, double amount);

  // The same heights on new rungs, which cut the sum of the gaps' `lengths` into equal parts.
  Ladder respaced(const std::vector<double>& lengths, std::size_t gaps) const;

 private:
  std::vector<double> rungs_;
  std::vector<double> heights_;
  double least_inverse_temperature_;
  std::vector<double> over_gaps_;
};

}  // namespace exactable
