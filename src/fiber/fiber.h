#pragma once

// A fiber is the set of all tables that have the same sufficient statistics (Diaconis and Sturmfels
// 1998). Every job on tables is a weighted sum over one.

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <vector>

#include "fiber/constraints.h"
#include "fiber/hierarchy.h"
#include "numeric/refusal.h"
#include "numeric/special.h"

namespace exactable {

constexpr const char* kNoTable =
    "No table of whole counts has the totals of `x`. Check them against each other and against "
    "the structural zeros.";

class EmptyFiber : public Refusal {
 public:
  explicit EmptyFiber(const std::string& reason = kNoTable) : Refusal(reason) {}
};

// The nonempty rows, or columns, of a two-way table, from the largest sum down.
struct Lines {
  Indices offsets;  // a cell is its row's offset plus its column's
  Table sums;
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
  bool binary = false;          // either an incidence matrix, or with slack cells; see slack.h
  std::size_t slack_cells = 0;  // the last cells, which users never see
  std::optional<Table> observed;
  std::optional<Hierarchy> hierarchy;  // if the constraints are margins

  std::size_t cells() const { return constraints.cells(); }

  std::size_t shown_cells() const { return cells() - slack_cells; }

  Indices allowed_cells() const {
    return which(cells(), [this](std::size_t cell) { return odds[cell] > 0; });
  }

  double log_weight(std::size_t cell, std::int32_t count) const {
    if (count == 0) return 0;
    return count * std::log(odds[cell]) - (law == Law::kUniform ? 0 : log_factorial(count));
  }

  // The log weight of one count over that of another.
  double log_weight_ratio(std::size_t cell, std::int32_t count, std::int32_t other) const {
    if (other == 0) return log_weight(cell, count);
    return (count - other) * std::log(odds[cell]) -
           (law == Law::kUniform ? 0 : log_factorial_ratio(count, other));
  }

  double log_weight(const Table& table) const {
    double sum = 0;
    for (std::size_t cell = 0; cell < table.size(); ++cell) sum += log_weight(cell, table[cell]);
    return sum;
  }

  bool has_even_odds() const {
    const auto even = [this](double cell_odds) {
      return cell_odds == odds.front() && cell_odds > 0;
    };
    return std::all_of(odds.begin(), odds.end(), even);
  }

  // Whether every table weighs 1.
  bool counts_tables() const {
    const auto plain = [](double cell_odds) { return cell_odds == 0 || cell_odds == 1; };
    return (law == Law::kUniform || binary) && std::all_of(odds.begin(), odds.end(), plain);
  }

  // Whether the constraints are the row sums and then the column sums of a matrix.
  bool is_two_way() const {
    return hierarchy && hierarchy->dim.size() == 2 &&
           hierarchy->margins == std::vector<Indices>{{0}, {1}};
  }

  bool is_incidence() const { return binary && is_two_way(); }

  // Whether it is all the matrices with some margins, each of weight 1.
  bool has_only_margins() const {
    return is_two_way() && counts_tables() && std::count(odds.begin(), odds.end(), 0) == 0;
  }

  // The row sums (0) or the column sums (1) of a two-way table.
  Table margin(std::size_t variable) const {
    const auto first = totals.begin() + static_cast<std::ptrdiff_t>(hierarchy->first_row(variable));
    return {first, first + static_cast<std::ptrdiff_t>(hierarchy->dim[variable])};
  }

  Lines lines(std::size_t variable) const {
    const Table sums = margin(variable);
    Indices kept = which(sums.size(), [&](std::size_t i) { return sums[i] > 0; });
    std::stable_sort(kept.begin(), kept.end(), [&](auto a, auto b) { return sums[a] > sums[b]; });
    return {subset(hierarchy->offsets({variable}), kept), subset(sums, kept)};
  }

  // The cliques of a decomposable model, if no odds or structural zeros disturb it.
  std::optional<std::vector<Clique>> perfect_sequence() const {
    if (!has_even_odds()) return std::nullopt;
    return hierarchy && !binary ? hierarchy->perfect_sequence() : std::nullopt;
  }
};

}  // namespace exactable
