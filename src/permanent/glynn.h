#pragma once

// The exact permanent of a dense matrix, in about 2^n steps.

#include "estimate/tally.h"
#include "numeric/big_integer.h"
#include "permanent/matrix.h"

namespace exactable {

// A sum of signed terms, and the sum of their sizes, which bounds its rounding error.
struct SignedSum {
  double value = 0;
  double size = 0;
};

// Glynn's (2010) formula, for a square matrix of at least kSmallestGlynn rows:
//   per(A) = mean, over signs d with d[0] = 1, of prod(d) * prod_j(sum_i d[i] * A[i, j]).
constexpr std::size_t kSmallestGlynn = 8;

double glynn_work(const SparseMatrix& matrix, bool every_digit);

SignedSum glynn(const SparseMatrix& matrix, const RunSettings& settings);

// For whole entries: the same modulo several primes, joined by the Chinese remainder theorem.
BigInteger glynn_digits(const SparseMatrix& matrix, const RunSettings& settings);

}  // namespace exactable
