#include "lattice/bounds.h"

#include <Eigen/Core>
#include <Eigen/QR>
#include <algorithm>

#include "lattice/lattice.h"
#include "numeric/refusal.h"
#include "run/checkpoint.h"

namespace exactable {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

MatrixXd dense(const Constraints& constraints) {
  if (1.0 * constraints.rows() * constraints.cells() > 1e8) {
    throw Refusal(
        "`model` is too large to find a bound on its cells. Add a constraint that has no negative "
        "entry and meets every cell, such as a row of ones.");
  }
  MatrixXd matrix = MatrixXd::Zero(Index(constraints.rows()), Index(constraints.cells()));
  for (std::size_t cell = 0; cell < constraints.cells(); ++cell) {
    for (const auto& entry : constraints.column(cell)) matrix(entry.row, Index(cell)) = entry.value;
  }
  return matrix;
}

// The residual of min |M x - y| over x >= 0, by Lawson and Hanson's active set method.
VectorXd nonnegative_residual(const MatrixXd& matrix, const VectorXd& y) {
  std::vector<Index> active;
  VectorXd x = VectorXd::Zero(matrix.cols());
  VectorXd residual = -y;
  for (Index round = 0; round < 10 * matrix.cols(); ++round) {
    Index entering = 0;
    if ((matrix.transpose() * residual).minCoeff(&entering) > -1e-12 * (1 + y.norm())) break;
    active.push_back(entering);
    // Each pass drops a column or ends, whatever rounding does.
    for (std::size_t before = SIZE_MAX; !active.empty() && active.size() < before;) {
      checkpoint();
      before = active.size();
      MatrixXd part(matrix.rows(), Index(active.size()));
      for (Index i = 0; i < part.cols(); ++i) part.col(i) = matrix.col(active[i]);
      const VectorXd best = part.colPivHouseholderQr().solve(y);
      const VectorXd now = x(active);
      double step = 1;
      for (Index i = 0; i < best.size(); ++i) {
        if (best[i] < 0) step = std::min(step, now[i] / (now[i] - best[i]));
      }
      x(active) = now + step * (best - now);
      if (step == 1) break;
      active.erase(std::remove_if(active.begin(), active.end(),
                                  [&x](Index column) { return x[column] < 1e-13; }),
                   active.end());
    }
    residual = matrix * x - y;
  }
  return residual;
}

}  // namespace

// Where A's own rows fall short, the point of its columns' convex hull that is nearest the origin
// has a positive product with every column. Rounded finely enough, it combines the rows into one.
Constraints bounding_rows(const Constraints& constraints) {
  const std::vector<bool> nonnegative = constraints.nonnegative_rows();
  Constraints bounds =
      constraints.with_rows(which(nonnegative.size(), [&](auto i) { return nonnegative[i]; }));
  const Indices cells = first_indices(constraints.cells());
  if (std::all_of(cells.begin(), cells.end(),
                  [&](auto k) { return bounds.column(k).size() > 0; })) {
    return bounds;
  }
  const MatrixXd matrix = dense(constraints);
  MatrixXd with_ones = MatrixXd::Ones(matrix.rows() + 1, matrix.cols());
  with_ones.topRows(matrix.rows()) = matrix.colwise().normalized();
  const VectorXd nearest =
      nonnegative_residual(with_ones, VectorXd::Unit(with_ones.rows(), matrix.rows()))
          .head(matrix.rows());
  for (double scale = 4;; scale *= 2) {
    const VectorXd row =
        matrix.transpose() * (scale * nearest.normalized()).array().round().matrix();
    if (!(row.cwiseAbs().maxCoeff() < INT32_MAX) || scale > 1e12) throw LatticeTooCoarse();
    if (row.minCoeff() <= 0) continue;
    Constraints by_row = bounds.transposed();
    by_row.add_column();
    for (const std::size_t k : cells) by_row.add_entry(k, static_cast<std::int32_t>(row[Index(k)]));
    return by_row.transposed();
  }
}

}  // namespace exactable
