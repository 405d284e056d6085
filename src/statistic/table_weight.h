#pragma once

// The numerator of an importance weight: a table's own weight under the fiber's law.

#include "fiber/batch.h"
#include "fit/fit.h"
#include "statistic/cell_sum.h"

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
