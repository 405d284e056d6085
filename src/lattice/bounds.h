#pragma once

// Upper bounds on the cells, which keep an exact sum finite.

#include "fiber/constraints.h"

namespace exactable {

// Constraints with no negative entry, implied by those of a bounded fiber, that meet every cell.
Constraints bounding_rows(const Constraints& constraints);

}  // namespace exactable
