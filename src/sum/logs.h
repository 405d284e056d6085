#pragma once

// Logarithms in vector lanes, as they are most of the work of a draw.

#include <cstddef>

#include "numeric/lanes/level.h"

namespace exactable {

// Replaces positive numbers by their logarithms. Subnormal ones may give NaN.
void take_logs(double* numbers, std::size_t count, LaneLevel lanes);

}  // namespace exactable
