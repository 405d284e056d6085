#pragma once

#include "core/sampler.h"
#include "fiber/statistic.h"
#include "tables/engine.h"

namespace exactable {

// What a job wants of each table, beside its weight.
struct TableOutput {
  const Statistic* statistic = nullptr;
  bool keep_tables = false;
};

// Presents a table engine to the pipeline. The arguments must outlive the result.
Sampler as_sampler(const TableSampler& tables, std::size_t cells, TableOutput output);

}  // namespace exactable
