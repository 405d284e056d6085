#pragma once

#include "fiber/batch.h"
#include "fiber/cell_sum.h"
#include "fiber/fit.h"

namespace exactable {

// Multiplies the weight of each table of a batch by prod(odds^u).
void multiply_by_odds(const Fiber& fiber, TableBatch& batch);

// A table's weight under the fiber's law. The hypergeometric one is a constant times the Poisson
// probability at the fitted means, which can be computed without cancellation.
class TableWeight {
 public:
  TableWeight(const Fiber& fiber, const Fit& fit, LaneLevel lanes);

  double work_per_table() const { return surprise_.work_per_table(); }

  // Turns the log chances of drawing a batch's tables into their log importance weights.
  void divide_by_chances(TableBatch& batch) const;

 private:
  const Fiber& fiber_;
  CellSum surprise_;
  double log_weight_at_means_ = 0;
};

}  // namespace exactable
