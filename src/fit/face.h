#pragma once

// Which cells can be positive. These are facts about integers, so they are decided in exact
// arithmetic. Floating point only proposes answers.

#include <optional>
#include <vector>

#include "fiber/fiber.h"

namespace exactable {

// A cell that can grow without limit, if there is one.
std::optional<std::size_t> unbounded_cell(const Fiber& fiber);

// Whether `means`, which nearly meet the totals, can be corrected into an exact solution of
// A u = b that is positive on `cells` and 0 elsewhere. False proves nothing.
bool confirms_positive(const Fiber& fiber, const Indices& cells, const std::vector<double>& means);

// The facial set: those of `cells` that are positive in some real solution u >= 0 of A u = b.
// They are the cells whose fitted count is positive. It is empty if there is no solution.
// `known` is the support of one solution, or empty. The larger it is, the less work is left.
// So too if `hint` holds the parameters, by row, of a fit that ran off towards the boundary.
Indices facial_set(const Fiber& fiber, const Indices& cells, const Indices& known,
                   const std::vector<double>& hint);

}  // namespace exactable
