#include "statistic/measured_ties.h"

#include <algorithm>
#include <cmath>

namespace exactable {
namespace {

constexpr double kRounding = 1e-14;
constexpr double kClearGap = 1e4;

// Sorts the atoms. It is 0 if there are none.
double quantile(std::vector<Atom>& atoms, double share) {
  std::sort(atoms.begin(), atoms.end(), [](Atom a, Atom b) { return a.value < b.value; });
  double left = 0;
  for (const Atom& atom : atoms) left += share * atom.weight;
  for (const Atom& atom : atoms) {
    if ((left -= atom.weight) <= 0) return atom.value;
  }
  return 0;
}

}  // namespace

Ties measured_ties(std::vector<Atom> values, std::optional<double> center) {
  const auto drop = [&values](auto unwanted) {
    values.erase(std::remove_if(values.begin(), values.end(), unwanted), values.end());
  };
  drop([](Atom atom) { return !std::isfinite(atom.value); });
  const double middle = center && std::isfinite(*center) ? *center : quantile(values, 0.5);
  const auto whole = [](Atom atom) { return is_exactly_whole(atom.value); };
  if (is_exactly_whole(middle) && std::all_of(values.begin(), values.end(), whole)) {
    // A value that was not drawn may yet be a rounding error away.
    return {0, std::min(kWholeTies.absolute, kRounding * (1 + std::abs(middle)))};
  }

  // From here on the values are distances from the middle, beyond its own rounding error.
  for (Atom& atom : values) atom.value = std::abs(atom.value - middle);
  drop([&](Atom atom) { return atom.value <= kRounding * std::abs(middle); });
  double tolerance =
      std::max(kTiedShareOfSpread * quantile(values, 0.5), kRounding * quantile(values, 0.9));
  // Rounding error stands well apart from real differences. Where values crowd in on the middle
  // with no such gap, as probabilities do near 0, they are real.
  for (auto atom = values.rbegin(); atom != values.rend() && atom->value > tolerance; ++atom) {
    tolerance = std::min(tolerance, atom->value / kClearGap);
  }
  return {kRounding, tolerance};
}

}  // namespace exactable
