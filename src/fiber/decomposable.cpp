#include "fiber/decomposable.h"

#include <cmath>

#include "numeric/special.h"

namespace exactable {
namespace {

// Calls visit(total, sign) for each cell of each clique, with sign 1, and of each separator, -1.
template <class Visit>
void each_total(const Fiber& fiber, const std::vector<Clique>& cliques, Visit visit) {
  const Hierarchy& model = *fiber.hierarchy;
  for (const Clique& clique : cliques) {
    const Indices cells = model.offsets(model.margins[clique.margin]);
    const double* totals = &fiber.totals[model.first_row(clique.margin)];
    std::vector<double> shared(model.levels(clique.separator));
    for (std::size_t i = 0; i < cells.size(); ++i) {
      visit(totals[i], 1);
      shared[model.level_of(cells[i], clique.separator)] += totals[i];
    }
    if (&clique == &cliques.front()) continue;
    for (const double total : shared) visit(total, -1);
  }
}

}  // namespace

std::size_t decomposable_rank(const Fiber& fiber, const std::vector<Clique>& cliques) {
  std::ptrdiff_t rank = 0;
  each_total(fiber, cliques, [&](double total, int sign) { rank += total > 0 ? sign : 0; });
  return static_cast<std::size_t>(rank);
}

std::optional<double> decomposable_log_total(const Fiber& fiber) {
  const auto cliques = fiber.perfect_sequence();
  if (!cliques || fiber.law != Law::kHypergeometric) return std::nullopt;
  const Hierarchy& model = *fiber.hierarchy;
  double log_total = 0;
  each_total(fiber, *cliques,
             [&](double total, int sign) { log_total -= sign * log_factorial(total); });

  // Each count may also fall at any level of the variables in no margin.
  Indices unmodelled = first_indices(model.dim.size());
  for (const Indices& margin : model.margins) unmodelled = without(unmodelled, margin);
  const double per_count = fiber.odds.front() * static_cast<double>(model.levels(unmodelled));
  for (std::size_t row = 0; row < model.first_row(1); ++row) {
    log_total += fiber.totals[row] * std::log(per_count);
  }
  return log_total;
}

}  // namespace exactable
