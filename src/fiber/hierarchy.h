#pragma once

// Models that are given by margins. One is decomposable if its margins can be put in a perfect
// sequence: an order in which each shares its old variables, the separator, with one earlier
// margin.

#include <optional>
#include <vector>

#include "fiber/constraints.h"

namespace exactable {

// One link of a perfect sequence: a margin, and the variables that it shares with earlier ones.
struct Clique {
  std::size_t margin;
  Indices separator;
};

// A hierarchical log-linear model. Its constraints are the cells of its margins, one margin after
// another, each in R's array order.
struct Hierarchy {
  Indices dim;
  std::vector<Indices> margins;  // the variables of each

  // The number of level combinations of some variables.
  std::size_t levels(const Indices& variables) const;

  // The cell of each level combination of some variables, with the others at their first level.
  Indices offsets(const Indices& variables) const;

  // The level combination of some variables that a cell lies in.
  std::size_t level_of(std::size_t cell, const Indices& variables) const;

  std::size_t first_row(std::size_t margin) const;

  Constraints constraints() const;

  // The margins in an order with the running intersection property, if the model is decomposable.
  std::optional<std::vector<Clique>> perfect_sequence() const;
};

// The elements of `variables` that are not in `removed`.
Indices without(const Indices& variables, const Indices& removed);

}  // namespace exactable
