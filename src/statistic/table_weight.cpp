#include "statistic/table_weight.h"

#include <cmath>

#include "numeric/special.h"

namespace exactable {

void multiply_by_odds(const Fiber& fiber, TableBatch& batch) {
  for (std::size_t lane = 0; batch.packed() && lane < batch.size; ++lane) {
    batch.each_count(lane, [&](auto cell, auto /*count*/) {
      batch.log_weights[lane] += std::log(fiber.odds[cell]);
    });
  }
  for (std::size_t cell = 0; cell < batch.cells.size(); ++cell) {
    if (fiber.odds[cell] == 0 || fiber.odds[cell] == 1) continue;
    const double log_odds = std::log(fiber.odds[cell]);
    for (std::size_t lane = 0; lane < kBatch; ++lane) {
      batch.log_weights[lane] += log_odds * batch.cells[cell][lane];
    }
  }
}

// log(means / odds) lies in the row span of A, so its product with u is the same for every table
// of the fiber, and for the means themselves.
TableWeight::TableWeight(const Fiber& fiber, const Fit& fit, LaneLevel lanes)
    : fiber_(fiber), surprise_(CellSum::Kind::kProbability, fit.means, fit.means, lanes) {
  for (const std::size_t cell : fit.support) {
    const double mean = fit.means[cell];
    log_weight_at_means_ += mean * std::log(fiber.odds[cell]) - log_factorial(mean);
  }
}

void TableWeight::divide_by_chances(TableBatch& batch) const {
  if (fiber_.law == Law::kUniform) {
    for (double& log_weight : batch.log_weights) log_weight = -log_weight;
    multiply_by_odds(fiber_, batch);
    return;
  }
  Batched<double> surprises{};
  surprise_.evaluate(batch, surprises);
  for (std::size_t lane = 0; lane < kBatch; ++lane) {
    batch.log_weights[lane] =
        log_weight_at_means_ - (0.5 * surprises[lane] + batch.log_weights[lane]);
  }
}

}  // namespace exactable
