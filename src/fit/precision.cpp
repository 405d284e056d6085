#include "fit/precision.h"

#include <Eigen/Cholesky>
#include <Eigen/Core>
#include <Eigen/SparseCholesky>
#include <utility>

#include "run/checkpoint.h"

namespace exactable {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;
using Sparse = Eigen::SparseMatrix<double>;

auto as_vector(std::vector<double>& x) { return VectorXd::Map(x.data(), Index(x.size())); }
auto as_vector(const std::vector<double>& x) { return VectorXd::Map(x.data(), Index(x.size())); }

Sparse covariance_of(const Constraints& constraints, const std::vector<double>& variances) {
  std::vector<Eigen::Triplet<double>> entries;
  for (std::size_t cell = 0; cell < constraints.cells(); ++cell) {
    for (const auto& entry : constraints.column(cell)) {
      entries.emplace_back(entry.row, cell, entry.value * std::sqrt(variances[cell]));
    }
  }
  Sparse root(Index(constraints.rows()), Index(constraints.cells()));
  root.setFromTriplets(entries.begin(), entries.end());
  Sparse covariance = root * Sparse(root.transpose());
  // Variances that span many orders of magnitude could otherwise round to a singular matrix.
  covariance.diagonal() *= 1 + 1e-14;
  return covariance;
}

}  // namespace

Precision::Precision(const Constraints& constraints, const std::vector<double>& variances)
    : rows_(first_indices(constraints.rows())), slots_(rows_) {
  const auto size = static_cast<Index>(rows_.size());
  const auto factors = MatrixXd(covariance_of(constraints, variances)).ldlt();
  for (Index first = 0; first < size; first += 64) {
    checkpoint();
    const MatrixXd columns = factors.solve(
        MatrixXd::Identity(size, size).middleCols(first, std::min<Index>(64, size - first)));
    for (const auto column : columns.colwise()) inverse_.emplace_back(column.begin(), column.end());
  }
}

void Precision::hold(std::size_t row, double variance) {
  slots_[row] = rows_.size();
  inverse_.emplace_back(rows_.size());
  rows_.push_back(row);
  for (std::vector<double>& column : inverse_) column.push_back(0);
  inverse_.back().back() = 1 / variance;
}

void Precision::release(std::size_t row) {
  const std::size_t slot = slots_[row];
  const auto fill_from_back = [slot](auto& items) {
    std::swap(items[slot], items.back());
    items.pop_back();
  };
  slots_[rows_.back()] = slot;
  slots_[row] = kAbsent;
  fill_from_back(rows_);
  fill_from_back(inverse_);
  for (std::vector<double>& column : inverse_) fill_from_back(column);
}

void Precision::multiply(const std::vector<double>& x, std::vector<double>& product) const {
  VectorXd sum = VectorXd::Zero(Index(rows_.size()));
  for (std::size_t slot = 0; slot < rows_.size(); ++slot) {
    if (x[rows_[slot]] != 0) sum += x[rows_[slot]] * as_vector(inverse_[slot]);
  }
  scatter(sum.data(), product);
}

void Precision::multiply(Span<Constraints::Entry> x, std::vector<double>& product) const {
  VectorXd sum = VectorXd::Zero(Index(rows_.size()));
  for (const auto& entry : x) sum += entry.value * as_vector(inverse_[slots_[entry.row]]);
  scatter(sum.data(), product);
}

void Precision::add_outer(double scale, const std::vector<double>& s) {
  const std::vector<double> by_slot = subset(s, rows_);
  for (std::size_t slot = 0; slot < rows_.size(); ++slot) {
    if (by_slot[slot] != 0) as_vector(inverse_[slot]) += scale * by_slot[slot] * as_vector(by_slot);
  }
}

void Precision::scatter(const double* by_slot, std::vector<double>& by_row) const {
  for (const std::size_t row : rows_) by_row[row] = *by_slot++;
}

std::vector<double> solve_covariance(const Constraints& constraints,
                                     const std::vector<double>& variances,
                                     const std::vector<double>& by_row) {
  std::vector<double> solution(by_row.size());
  if (solution.empty()) return solution;
  const Eigen::SimplicialLDLT<Sparse> factors(covariance_of(constraints, variances));
  if (factors.info() != Eigen::Success) return std::vector<double>(by_row.size(), NAN);
  as_vector(solution) = factors.solve(as_vector(by_row));
  return solution;
}

}  // namespace exactable
