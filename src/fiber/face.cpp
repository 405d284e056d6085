#include "fiber/face.h"

#include <Eigen/Core>
#include <Eigen/QR>
#include <algorithm>
#include <cmath>

#include "core/checkpoint.h"
#include "core/refusal.h"
#include "fiber/lattice.h"
#include "fiber/rank.h"

namespace exactable {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr double kNegligible = 1e-9;

// The columns of some cells, then `spare` columns of zeros.
MatrixXd dense_columns(const Constraints& constraints, const Indices& cells, Index spare = 0) {
  if (1.0 * constraints.rows() * cells.size() > 1e8) {
    throw Refusal(
        "The fit lies near the boundary of a `model` too large to find the cells fitted as 0. "
        "Merge sparse levels, or use a smaller model.");
  }
  MatrixXd matrix = MatrixXd::Zero(static_cast<Index>(constraints.rows()),
                                   static_cast<Index>(cells.size()) + spare);
  Index column = 0;
  for (const std::size_t cell : cells) {
    for (const auto& entry : constraints.column(cell)) matrix(entry.row, column) = entry.value;
    ++column;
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
    while (!active.empty()) {
      checkpoint();
      const VectorXd best = MatrixXd(matrix(Eigen::all, active)).colPivHouseholderQr().solve(y);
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

// The columns that are positive in some x >= 0 with M x = 0. If no x >= 1 exists, the residual r
// of the nearest has r'M >= 0, which rules out the columns where it is positive.
Indices kernel_support(MatrixXd matrix) {
  for (auto column : matrix.colwise()) {
    column *= column.norm() > kNegligible ? 1 / column.norm() : 0;
  }
  Indices support = first_indices(static_cast<std::size_t>(matrix.cols()));
  while (!support.empty() && matrix.rows() > 0) {
    const MatrixXd part = matrix(Eigen::all, support);
    const VectorXd residual = nonnegative_residual(part, -part.rowwise().sum());
    if (residual.norm() < kNegligible * static_cast<double>(support.size())) break;
    const VectorXd excess = part.transpose() * residual;
    const double cutoff = 1e-3 * excess.maxCoeff();
    if (cutoff <= 0) break;
    support = subset(support, which(support.size(), [&](std::size_t i) {
                       return excess[static_cast<Index>(i)] < cutoff;
                     }));
  }
  return support;
}

// Cells with a count are in the face, and may move either way. So only what the empty cells'
// columns add to their span matters, and as a rule that is nothing.
Indices face_around(const Table& table, const Constraints& all, const Indices& cells) {
  Indices face;
  Indices empty;
  for (const std::size_t cell : cells) (table[cell] > 0 ? face : empty).push_back(cell);
  const Constraints constraints = all.with_rows(pivots_of(all.with_cells(cells)).rows);
  const Indices spanning = subset(face, pivots_of(constraints.with_cells(face)).cells);
  if (spanning.size() == constraints.rows()) return cells;

  const Eigen::ColPivHouseholderQR<MatrixXd> span(dense_columns(constraints, spanning, 1));
  const MatrixXd rotated = span.householderQ().transpose() * dense_columns(constraints, empty);
  const auto added = static_cast<Index>(constraints.rows() - spanning.size());
  for (const std::size_t i : kernel_support(rotated.bottomRows(added))) face.push_back(empty[i]);
  std::sort(face.begin(), face.end());
  return face;
}

}  // namespace

std::optional<std::size_t> unbounded_cell(const Fiber& fiber) {
  const std::vector<bool> bounding = fiber.constraints.nonnegative_rows();
  Indices suspects;
  for (const std::size_t cell : fiber.allowed_cells()) {
    const auto column = fiber.constraints.column(cell);
    if (std::none_of(column.begin(), column.end(), [&](auto e) { return bounding[e.row]; })) {
      suspects.push_back(cell);
    }
  }
  const Indices ray = kernel_support(dense_columns(fiber.constraints, suspects));
  return ray.empty() ? std::nullopt : std::optional(suspects[ray.front()]);
}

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
  const MatrixXd matrix = dense_columns(constraints, cells);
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

Indices facial_set(const Fiber& fiber, const Indices& cells) {
  if (fiber.observed) return face_around(*fiber.observed, fiber.constraints, cells);
  // A u = b t, with one more column for t.
  MatrixXd matrix = dense_columns(fiber.constraints, cells, 1);
  matrix.rightCols(1) = -VectorXd::Map(fiber.totals.data(), matrix.rows());
  Indices support = kernel_support(matrix);
  if (support.empty() || support.back() != cells.size()) return {};
  support.pop_back();
  return subset(cells, support);
}

}  // namespace exactable
