#pragma once

#include <optional>

#include "core/big_integer.h"
#include "core/meter.h"
#include "permanent/matrix.h"

namespace exactable {

struct ExactPermanent {
  double log = 0;  // of the absolute value
  int sign = 1;
  double relative_error = 0;  // from rounding, where terms cancel
  std::optional<BigInteger> digits;
};

// Of an irreducible block, by a sweep or by Glynn's formula, whichever is cheaper.
ExactPermanent exact_permanent(const SparseMatrix& matrix, bool every_digit,
                               const RunSettings& settings, Meter& meter);

}  // namespace exactable
