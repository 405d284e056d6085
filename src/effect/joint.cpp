#include "effect/joint.h"

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <numeric>

namespace exactable {
namespace {

constexpr Ties kScoreTies{1e-9, 1e-9};
constexpr Ties kProbabilityTies{0, 2e-7};  // as in fisher.test

template <class Measure>
Distribution measured(const JointLaw& law, const Ties& ties, Measure measure) {
  std::vector<Atom> atoms;
  atoms.reserve(law.weights.size());
  for (std::size_t i = 0; i < law.weights.size(); ++i)
    atoms.push_back({measure(i), law.weights[i]});
  join_ties(atoms, ties);
  return {std::move(atoms), ties, false, exact_diagnostics()};
}

}  // namespace

JointMoments moments_of(const JointLaw& law) {
  const std::size_t size = law.values.front().size();
  const double total = std::accumulate(law.weights.begin(), law.weights.end(), 0.0);
  JointMoments moments{std::vector<double>(size), Vectors(size, std::vector<double>(size))};
  // Taken from one of the values, a component that never varies has a variance of exactly 0.
  const std::vector<double>& origin = law.values.front();
  std::vector<double> shift(size);
  for (std::size_t i = 0; i < law.weights.size(); ++i) {
    for (std::size_t k = 0; k < size; ++k) {
      shift[k] += law.weights[i] / total * (law.values[i][k] - origin[k]);
    }
  }
  std::vector<double> gaps(size);
  for (std::size_t i = 0; i < law.weights.size(); ++i) {
    for (std::size_t k = 0; k < size; ++k) gaps[k] = law.values[i][k] - origin[k] - shift[k];
    for (std::size_t k = 0; k < size; ++k) {
      const double weighed = law.weights[i] / total * gaps[k];
      for (std::size_t j = 0; j < size; ++j) moments.covariance[k][j] += weighed * gaps[j];
    }
  }
  for (std::size_t k = 0; k < size; ++k) moments.mean[k] = origin[k] + shift[k];
  return moments;
}

MeasuredLaw score_law(const JointLaw& law, const JointMoments& moments) {
  const Vectors parts = whitening(moments.covariance);
  const auto score = [&](const std::vector<double>& value) {
    double sum = 0;
    for (const std::vector<double>& part : parts) {
      double linear = 0;
      for (std::size_t k = 0; k < part.size(); ++k)
        linear += part[k] * (value[k] - moments.mean[k]);
      sum += linear * linear;
    }
    return sum;
  };
  return {measured(law, kScoreTies, [&](std::size_t i) { return score(law.values[i]); }),
          score(std::vector<double>(moments.mean.size())), parts.size()};
}

MeasuredLaw probability_law(const JointLaw& law, const JointMoments& moments) {
  const double likeliest = *std::max_element(law.weights.begin(), law.weights.end());
  const auto rarity = [likeliest](double chance) {
    return -2 * std::log(std::max(chance, DBL_MIN) / likeliest);
  };
  const auto observed =
      std::find(law.values.begin(), law.values.end(), std::vector<double>(moments.mean.size()));
  return {measured(law, kProbabilityTies, [&](std::size_t i) { return rarity(law.weights[i]); }),
          rarity(observed == law.values.end() ? 0 : law.weights[observed - law.values.begin()]),
          whitening(moments.covariance).size()};
}

}  // namespace exactable
