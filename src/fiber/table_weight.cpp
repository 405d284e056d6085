#include "fiber/table_weight.h"

#include <cmath>

#include "core/special.h"

namespace exactable {

// log(means / odds) lies in the row span of A, so its product with u is the same for every table
// of the fiber, and for the means themselves.
TableWeight::TableWeight(const Fiber& fiber, const Fit& fit, LaneLevel lanes)
    : surprise_(CellSum::Kind::kProbability, fit.means, fit.means, lanes) {
  for (const std::size_t cell : fit.support) {
    const double mean = fit.means[cell];
    log_weight_at_means_ += mean * std::log(fiber.odds[cell]) - log_factorial(mean);
  }
}

void TableWeight::divide_by_chances(TableBatch& batch) const {
  Batched<double> surprises{};
  surprise_.evaluate(batch, surprises);
  for (std::size_t lane = 0; lane < kBatch; ++lane) {
    batch.log_weights[lane] =
        log_weight_at_means_ - (0.5 * surprises[lane] + batch.log_weights[lane]);
  }
}

}  // namespace exactable
