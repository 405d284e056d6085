#include "fiber/precision.h"

#include <Eigen/Cholesky>
#include <Eigen/Core>

#include "core/checkpoint.h"

namespace exactable {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

auto as_vector(std::vector<double>& x) { return VectorXd::Map(x.data(), Index(x.size())); }
auto as_vector(const std::vector<double>& x) { return VectorXd::Map(x.data(), Index(x.size())); }

Eigen::LDLT<MatrixXd> factor_covariance(const Constraints& constraints,
                                        const std::vector<double>& variances) {
  const auto size = static_cast<Index>(constraints.rows());
  MatrixXd covariance = MatrixXd::Zero(size, size);
  for (std::size_t cell = 0; cell < constraints.cells(); ++cell) {
    for (const auto& a : constraints.column(cell)) {
      for (const auto& b : constraints.column(cell)) {
        covariance(b.row, a.row) += variances[cell] * a.value * b.value;
      }
    }
  }
  // Variances that span many orders of magnitude could otherwise round to a singular matrix.
  covariance.diagonal() *= 1 + 1e-14;
  return covariance.ldlt();
}

}  // namespace

Precision::Precision(const Constraints& constraints, const std::vector<double>& variances)
    : size_(constraints.rows()), inverse_(size_ * size_) {
  const auto size = static_cast<Index>(size_);
  const auto factors = factor_covariance(constraints, variances);
  for (Index first = 0; first < size; first += 64) {
    checkpoint();
    const Index width = std::min<Index>(64, size - first);
    MatrixXd::Map(inverse_.data() + first * size, size, width) =
        factors.solve(MatrixXd::Identity(size, size).middleCols(first, width));
  }
}

std::vector<double> Precision::times(const std::vector<double>& by_row) const {
  std::vector<double> product(size_);
  for (std::size_t row = 0; row < size_; ++row) {
    if (by_row[row] == 0) continue;
    as_vector(product) += by_row[row] * VectorXd::Map(&inverse_[row * size_], Index(size_));
  }
  return product;
}

std::vector<double> Precision::times_column(Span<Constraints::Entry> column) const {
  std::vector<double> by_row(size_);
  for (const auto& entry : column) by_row[entry.row] = entry.value;
  return times(by_row);
}

void Precision::add_outer(double scale, const std::vector<double>& s) {
  for (std::size_t row = 0; row < size_; ++row) {
    if (s[row] == 0) continue;
    VectorXd::Map(&inverse_[row * size_], Index(size_)) += scale * s[row] * as_vector(s);
  }
}

std::vector<double> solve_covariance(const Constraints& constraints,
                                     const std::vector<double>& variances,
                                     const std::vector<double>& by_row) {
  std::vector<double> solution(by_row.size());
  as_vector(solution) = factor_covariance(constraints, variances).solve(as_vector(by_row));
  return solution;
}

}  // namespace exactable
