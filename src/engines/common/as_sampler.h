#pragma once

#include "core/p_value.h"
#include "core/sampler.h"
#include "fiber/statistic.h"
#include "tables/engine.h"

namespace exactable {

// What a job wants of each table, beside its weight.
struct TableOutput {
  const Statistic* statistic = nullptr;
  std::size_t kept_cells = 0;
};

// Presents a table engine to the pipeline. The arguments must outlive the result.
Sampler as_sampler(const TableSampler& tables, const Fiber& fiber, TableOutput output);

// The observed table's place among the engine's draws.
Witness witness_of(const TableSampler& tables, const TableProblem& problem,
                   const Statistic& statistic);

// The statistic's own ties or, if it has none, those that a short pilot run shows near `center`.
Ties ties_of(const TableSampler& tables, const TableProblem& problem, const Statistic& statistic,
             std::optional<double> center);

// Up to `count` draws that met no dead end, or as many as some `work` finds.
std::vector<Table> live_tables(const TableSampler& tables, const TableProblem& problem,
                               std::size_t count, double work);

// One of them, or else a refusal.
Table any_table(const TableSampler& tables, const TableProblem& problem);

}  // namespace exactable
