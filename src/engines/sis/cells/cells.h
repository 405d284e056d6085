#pragma once

// The proposal that serves any model: it fills a table a few cells at a time. See plan.h.

#include <memory>
#include <vector>

#include "engines/sis/cells/retries.h"
#include "statistic/table_weight.h"

namespace exactable {

// A plan, from which samplers with several settings can be made.
class Cellwise {
 public:
  explicit Cellwise(const TableProblem& problem);

  // `widening` spreads the proposal out, from 0 for not at all.
  std::unique_ptr<TableSampler> sampler(float widening, Retries retries) const;

  // Those worth a pilot run, the cheapest first. A short walk has none.
  std::vector<Retries> retries() const;

 private:
  const TableProblem& problem_;
  CellwisePlan plan_;
  TableWeight weight_;
};

}  // namespace exactable
