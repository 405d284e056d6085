#include "statistic/quadratic.h"

#include <utility>

namespace exactable {

Statistic quadratic_statistic(std::vector<double> scores, std::vector<double> at_observed,
                              Table observed) {
  const double work = 0.5 * static_cast<double>(scores.size());
  auto evaluate = [scores = std::move(scores), at_observed = std::move(at_observed),
                   observed = std::move(observed)](const TableBatch& batch,
                                                   Batched<double>& values) {
    values.fill(0);
    for (std::size_t k = 0; k < at_observed.size(); ++k) {
      Batched<double> linear{};
      linear.fill(at_observed[k]);
      for (std::size_t cell = 0; cell < observed.size(); ++cell) {
        const double score = scores[k * observed.size() + cell];
        if (score == 0) continue;
        const auto origin = static_cast<double>(observed[cell]);
        for (std::size_t lane = 0; lane < kBatch; ++lane) {
          linear[lane] += score * (batch.cells[cell][lane] - origin);
        }
      }
      for (std::size_t lane = 0; lane < kBatch; ++lane) values[lane] += linear[lane] * linear[lane];
    }
  };
  return {std::move(evaluate), Ties{1e-9, 1e-9}, work, true, nullptr};
}

}  // namespace exactable
