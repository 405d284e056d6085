#pragma once

#include <optional>

#include "fiber/fiber.h"

namespace exactable {

// A cell that can grow without limit, if there is one.
std::optional<std::size_t> unbounded_cell(const Fiber& fiber);

// Constraints with no negative entry, implied by those of a bounded fiber, that meet every cell.
Constraints bounding_rows(const Constraints& constraints);

// The facial set: those of `cells` that are positive in some real solution u >= 0 of A u = b.
// They are the cells whose fitted count is positive. It is empty if there is no solution.
Indices facial_set(const Fiber& fiber, const Indices& cells);

}  // namespace exactable
