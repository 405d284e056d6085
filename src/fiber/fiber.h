#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "core/refusal.h"
#include "core/special.h"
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

// A table weighs prod(odds^u / u!) under the first law, and prod(odds^u) under the second.
enum class Law { kHypergeometric, kUniform };

// Each law is that of independent cells, Poisson or geometric, given their totals.
inline double variance_under(Law law, double mean) {
  return law == Law::kUniform ? mean * (1 + mean) : mean;
}

// The tables u >= 0 with A u = b, and their weights.
struct Fiber {
  Constraints constraints;
  std::vector<double> totals;
  std::vector<double> odds;  // 0 marks a structural zero
  Law law = Law::kHypergeometric;
  std::optional<Table> observed;
  std::optional<Hierarchy> hierarchy;  // if the constraints are margins

  std::size_t cells() const { return constraints.cells(); }

  Indices allowed_cells() const {
    return which(cells(), [this](std::size_t cell) { return odds[cell] > 0; });
  }

  double log_weight(std::size_t cell, std::int32_t count) const {
    if (count == 0) return 0;
    return count * std::log(odds[cell]) - (law == Law::kUniform ? 0 : log_factorial(count));
  }

  double log_weight(const Table& table) const {
    double sum = 0;
    for (std::size_t cell = 0; cell < table.size(); ++cell) sum += log_weight(cell, table[cell]);
    return sum;
  }

  // Whether every table weighs 1.
  bool counts_tables() const {
    const auto plain = [](double cell_odds) { return cell_odds == 0 || cell_odds == 1; };
    return law == Law::kUniform && std::all_of(odds.begin(), odds.end(), plain);
  }

  // Whether the constraints are the row sums and then the column sums of a matrix.
  bool is_two_way() const {
    return hierarchy && hierarchy->dim.size() == 2 &&
           hierarchy->margins == std::vector<Indices>{{0}, {1}};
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
