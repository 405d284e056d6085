#pragma once

// Splits a matrix into smaller ones whose permanents multiply. A block is irreducible if it splits
// no further.

#include <optional>
#include <vector>

#include "permanent/matrix.h"

namespace exactable {

// Part of a matrix, with the matrix's numbers for its rows and columns.
struct MatrixBlock {
  SparseMatrix matrix;
  std::vector<std::uint32_t> rows;
  std::vector<std::uint32_t> columns;
};

// Drops the entries that lie on no matching of all the rows, and splits the rest into irreducible
// blocks, whose permanents multiply. The matrix may have more columns than rows, and then so does
// one block. Returns nothing if there is no such matching.
std::optional<std::vector<MatrixBlock>> irreducible_blocks(const SparseMatrix& matrix);

// Adds rows of ones to make a matrix square, which multiplies its permanent by their factorial.
SparseMatrix padded(SparseMatrix matrix);

}  // namespace exactable
