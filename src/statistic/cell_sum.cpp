#include "statistic/cell_sum.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "numeric/special.h"

#define LANE_KERNEL "statistic/cell_sum_kernel.h"
#include "numeric/lanes/each_level.h"

namespace exactable {
namespace {

using Kind = CellSum::Kind;

// Cressie and Read's (1984) recommended power.
constexpr double kPower = 2.0 / 3;
constexpr double kPowerScale = 2 / (kPower * (kPower + 1));

// The log of a Poisson mass at its mean over the mass at `count`.
double poisson_surprise(double count, double mean) {
  if (std::min(count, mean) < 1000) {
    return log_factorial(count) - log_factorial(mean) - (count - mean) * std::log(mean);
  }
  return poisson_divergence(count, mean) + stirling_remainder(count) - stirling_remainder(mean);
}

double curve_at(Kind kind, double count) {
  switch (kind) {
    case Kind::kDeviance: return count == 0 ? 0 : count * std::log(count);
    case Kind::kProbability: return log_factorial(count);
    case Kind::kFreemanTukey: return std::sqrt(count);
    case Kind::kCressieRead: return std::pow(count, kPower + 1);
    default: return 0;
  }
}

CellSum::Term split_term(Kind kind, std::size_t cell, double m) {
  switch (kind) {
    case Kind::kPearson: return {cell, m, 1 / m, -2, m};
    case Kind::kDeviance: return {cell, m, 2, -2 * std::log(m) - 2, 2 * m};
    case Kind::kProbability: return {cell, m, 2, -2 * std::log(m), 2 * poisson_surprise(0, m)};
    case Kind::kFreemanTukey: return {cell, m, -8 * std::sqrt(m), 4, 4 * m};
    case Kind::kCressieRead:
      return {cell, m, kPowerScale * std::pow(m, -kPower), -kPowerScale * (1 + kPower),
              kPowerScale * kPower * m};
    default: return {cell, m, 0, m, 0};
  }
}

}  // namespace

Kind CellSum::kind_named(const std::string& name) {
  static const std::map<std::string, Kind> kinds{
      {"pearson", Kind::kPearson},          {"deviance", Kind::kDeviance},
      {"probability", Kind::kProbability},  {"freeman_tukey", Kind::kFreemanTukey},
      {"cressie_read", Kind::kCressieRead}, {"linear", Kind::kLinear}};
  return kinds.at(name);
}

CellSum::CellSum(Kind kind, const std::vector<double>& parameters, const std::vector<double>& means,
                 LaneLevel lanes, bool binary)
    : kind_(kind),
      kernel_(kind == Kind::kPearson  ? LANE_FUNCTION(lanes, sum_pearson)
              : kind == Kind::kLinear ? LANE_FUNCTION(lanes, sum_linear)
                                      : LANE_FUNCTION(lanes, sum_curves)) {
  if (binary) gains_.resize(means.size());
  terms_.reserve(means.size());
  double largest_count = 0;
  for (std::size_t cell = 0; cell < means.size(); ++cell) {
    if (means[cell] == 0) continue;
    terms_.push_back(split_term(kind, cell, parameters[cell]));
    if (kind == Kind::kLinear && !binary) terms_.back().origin = std::round(means[cell]);
    offset_ += parameters[cell] * terms_.back().origin;
    if (binary) {
      when_empty_ += term(parameters[cell], 0);
      gains_[cell] = term(parameters[cell], 1) - term(parameters[cell], 0);
    }
    const double reach = means[cell] + 6 * std::sqrt(means[cell]) + 16;
    if (reach < kLongestCurve) largest_count = std::max(largest_count, reach);
  }
  if (kind != Kind::kPearson && kind != Kind::kLinear)
    curve_.resize(static_cast<std::size_t>(largest_count));
  for (std::size_t count = 0; count < curve_.size(); ++count) {
    curve_[count] = curve_at(kind, static_cast<double>(count));
  }
}

void CellSum::evaluate(const TableBatch& tables, Batched<double>& values) const {
  if (!tables.packed()) {
    kernel_(*this, tables, values);
    return;
  }
  for (std::size_t lane = 0; lane < tables.size; ++lane) {
    values[lane] = when_empty_;
    tables.each_count(lane, [&](auto cell, auto /*count*/) { values[lane] += gains_[cell]; });
  }
}

double CellSum::work_per_table() const {
  double work = 0;
  for (const Term& term : terms_) {
    work += kind_ == Kind::kPearson || kind_ == Kind::kLinear ? 0.1
            : term.parameter < kLongestCurve                  ? 0.4
                                                              : 15;
  }
  return work;
}

double CellSum::term(double parameter, double count) const {
  const double m = parameter;
  switch (kind_) {
    case Kind::kPearson: return (count - m) * (count - m) / m;
    case Kind::kDeviance: return 2 * poisson_divergence(count, m);
    case Kind::kProbability: return 2 * poisson_surprise(count, m);
    case Kind::kFreemanTukey: return 4 * std::pow(std::sqrt(count) - std::sqrt(m), 2);
    case Kind::kCressieRead:
      return kPowerScale *
             (count * std::expm1(kPower * std::log1p((count - m) / m)) - kPower * (count - m));
    default: return parameter * count;
  }
}

}  // namespace exactable
