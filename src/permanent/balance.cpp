#include "permanent/balance.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "numeric/special.h"
#include "run/checkpoint.h"

namespace exactable {
namespace {

// Raises the entries to `heat` before it scales them.
ScaledMatrix heated(SparseMatrix matrix, const std::vector<double>& log_factors, double power,
                    double heat) {
  double log_scale = 0;
  for (const double factor : log_factors) log_scale -= power * factor;
  std::vector<double> logs;
  for (auto& row : matrix.rows) {
    logs.clear();
    for (const auto& entry : row) {
      logs.push_back(heat * std::log(std::abs(entry.value)) + power * log_factors[entry.column]);
    }
    const double log_sum = log_sum_exp(logs);
    for (std::size_t k = 0; k < row.size(); ++k) {
      row[k].value = std::copysign(std::exp(std::max(logs[k] - log_sum, -600.0)), row[k].value);
    }
    log_scale += log_sum;
  }
  return {std::move(matrix), log_scale};
}

void sinkhorn(const SparseMatrix& matrix, std::vector<double>& log_factors) {
  std::vector<double> factors(matrix.columns, 1);
  const double most_sweeps = std::clamp(2e7 / matrix.entries(), 20.0, 300.0);
  double error = 1;
  for (int sweep = 0; sweep < most_sweeps && error > 1e-3; ++sweep) {
    checkpoint();
    std::vector<double> sums(matrix.columns);
    for (const auto& row : matrix.rows) {
      double sum = 0;
      for (const auto& entry : row) sum += std::abs(entry.value) * factors[entry.column];
      for (const auto& entry : row) sums[entry.column] += std::abs(entry.value) / sum;
    }
    error = 0;
    for (std::size_t j = 0; j < sums.size(); ++j) {
      error = std::max(error, std::abs(sums[j] * factors[j] - 1));
      factors[j] = std::clamp(1 / sums[j], 1e-100, 1e100);
    }
  }
  for (std::size_t j = 0; j < factors.size(); ++j) log_factors[j] += std::log(factors[j]);
}

}  // namespace

// Entries of wildly different sizes are balanced as a high root first, then as lower and lower
// ones, so that those that matter never underflow.
std::vector<double> balancing_factors(const SparseMatrix& matrix) {
  std::vector<double> log_factors(matrix.columns);
  if (!matrix.square()) return log_factors;
  double least = INFINITY;
  double most = 0;
  for (const auto& row : matrix.rows) {
    for (const auto& entry : row) {
      least = std::min(least, std::abs(entry.value));
      most = std::max(most, std::abs(entry.value));
    }
  }
  const double range = std::log(most) - std::log(least);
  for (int halvings = range > 16 ? std::ilogb(range / 8) : 0; halvings >= 0; --halvings) {
    for (double& factor : log_factors) factor *= 2;
    sinkhorn(heated(matrix, log_factors, 1, std::ldexp(1.0, -halvings)).matrix, log_factors);
  }
  return log_factors;
}

ScaledMatrix scaled(SparseMatrix matrix, const std::vector<double>& log_factors, double power) {
  return heated(std::move(matrix), log_factors, power, 1);
}

}  // namespace exactable
