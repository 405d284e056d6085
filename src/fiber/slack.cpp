#include "fiber/slack.h"

namespace exactable {

Fiber with_slack_cells(const Fiber& fiber) {
  const std::size_t rows = fiber.constraints.rows();
  Fiber lifted = fiber;
  lifted.hierarchy.reset();
  lifted.slack_cells = fiber.cells();
  lifted.constraints = Constraints(rows + fiber.cells());
  for (std::size_t cell = 0; cell < 2 * fiber.cells(); ++cell) {
    lifted.constraints.add_column();
    if (cell < fiber.cells()) {
      for (const auto& entry : fiber.constraints.column(cell)) {
        lifted.constraints.add_entry(entry.row, entry.value);
      }
      if (fiber.observed) lifted.observed->push_back(1 - (*fiber.observed)[cell]);
    }
    lifted.constraints.add_entry(rows + cell % fiber.cells(), 1);
  }
  lifted.totals.resize(rows + fiber.cells(), 1);
  lifted.odds.resize(2 * fiber.cells(), 1);
  return lifted;
}

}  // namespace exactable
