#pragma once

// Closed forms for decomposable models, whose fit is a product of margins over the margins that
// they share (Lauritzen 1996, section 4.4).

#include <optional>
#include <vector>

#include "fiber/fiber.h"

namespace exactable {

// The rank of A on the cells that lie in no empty margin.
std::size_t decomposable_rank(const Fiber& fiber, const std::vector<Clique>& cliques);

// The log of the sum of the tables' weights, if the model and the law have a closed form.
std::optional<double> decomposable_log_total(const Fiber& fiber);

}  // namespace exactable
