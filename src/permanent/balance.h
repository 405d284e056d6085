#pragma once

// Rescales a matrix so that its rows and columns have equal sums. That keeps products in range, and
// makes bounds on the permanent tighter.

#include <vector>

#include "permanent/matrix.h"

namespace exactable {

// A matrix with rescaled rows and columns: its permanent times exp(log_scale) is the original's.
struct ScaledMatrix {
  SparseMatrix matrix;
  double log_scale = 0;
};

// The logs of Sinkhorn's column factors for the absolute values. Only a square matrix may have its
// columns scaled, so any other gets zeros. They need not have converged: any factors are exact.
std::vector<double> balancing_factors(const SparseMatrix& matrix);

// Scales each column by exp(power * factor), and then each row to an absolute sum of 1.
ScaledMatrix scaled(SparseMatrix matrix, const std::vector<double>& log_factors, double power = 1);

}  // namespace exactable
