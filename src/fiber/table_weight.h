#pragma once

#include "fiber/batch.h"
#include "fiber/cell_sum.h"
#include "fiber/fit.h"

namespace exactable {

// A table's weight prod(odds^u / u!). On the fiber it is a constant times the Poisson probability
// at the fitted means, which can be computed without cancellation.
class TableWeight {
 public:
  TableWeight(const Fiber& fiber, const Fit& fit, LaneLevel lanes);

  double work_per_table() const { return surprise_.work_per_table(); }

  // Turns the log chances of drawing a batch's tables into their log importance weights.
  void divide_by_chances(TableBatch& batch) const;

 private:
  CellSum surprise_;
  double log_weight_at_means_ = 0;
};

}  // namespace exactable
