#pragma once

#include <optional>
#include <vector>

#include "core/refusal.h"
#include "fiber/constraints.h"
#include "fiber/hierarchy.h"

namespace exactable {

class EmptyFiber : public Refusal {
 public:
  EmptyFiber()
      : Refusal(
            "No table of whole counts has the totals of `x`. Check them against each other and "
            "against the structural zeros.") {}
};

// The tables u >= 0 with A u = b, each with weight prod(odds^u / u!).
struct Fiber {
  Constraints constraints;
  std::vector<double> totals;
  std::vector<double> odds;  // 0 marks a structural zero
  std::optional<Table> observed;
  std::optional<Hierarchy> hierarchy;  // if the constraints are margins

  std::size_t cells() const { return constraints.cells(); }

  Indices allowed_cells() const {
    return which(cells(), [this](std::size_t cell) { return odds[cell] > 0; });
  }

  // The cliques of a decomposable model, if no odds or structural zeros disturb it.
  std::optional<std::vector<Clique>> perfect_sequence() const {
    for (const double cell_odds : odds) {
      if (cell_odds != odds.front() || cell_odds == 0) return std::nullopt;
    }
    return hierarchy ? hierarchy->perfect_sequence() : std::nullopt;
  }
};

}  // namespace exactable
