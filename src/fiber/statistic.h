#pragma once

#include <functional>
#include <memory>

#include "core/ties.h"
#include "fiber/batch.h"
#include "fiber/cell_sum.h"

namespace exactable {

// Any function of a table.
struct Statistic {
  // Sets the values of the tables of a batch. It may skip dead ends.
  std::function<void(const TableBatch&, Batched<double>&)> evaluate;
  Ties ties;
  double work_per_table = 0;
  bool thread_safe = true;
  std::shared_ptr<const CellSum> cell_sum;  // if it is one

  static Statistic of(const std::shared_ptr<const CellSum>& sum) {
    const auto evaluate = [sum](const TableBatch& tables, Batched<double>& values) {
      sum->evaluate(tables, values);
    };
    return {evaluate, sum->ties(), sum->work_per_table(), true, sum};
  }

  double at(const Fiber& fiber, const Table& table) const {
    Batched<double> values{};
    evaluate(TableBatch(fiber, table), values);
    return values[0];
  }
};

}  // namespace exactable
