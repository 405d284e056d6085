#pragma once

// The exact permanent, by the cheaper of two methods.

#include <optional>

#include "numeric/big_integer.h"
#include "permanent/matrix.h"
#include "run/meter.h"
#include "run/settings.h"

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
