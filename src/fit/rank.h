#pragma once

// The rank of the constraints, and so the degrees of freedom, free of rounding error.

#include "fiber/constraints.h"

namespace exactable {

// The rows and cells of a largest invertible submatrix, which favours early cells.
struct Pivots {
  Indices rows;
  Indices cells;
};

Pivots pivots_of(const Constraints& constraints);

inline std::size_t rank_of(const Constraints& constraints) {
  return pivots_of(constraints).rows.size();
}

}  // namespace exactable
