#pragma once

// Runs any sampler of tables: for the pipeline in estimate/, or for a few draws on the side.

#include "engines/table_sampler.h"
#include "estimate/p_value.h"
#include "run/sampler.h"
#include "statistic/statistic.h"

namespace exactable {

// What a job wants of each table, beside its weight.
struct TableOutput {
  std::optional<Statistic> statistic;
  std::size_t kept_cells = 0;
};

// Presents a table engine to the pipeline. `tables` and `fiber` must outlive the result.
Sampler as_sampler(const TableSampler& tables, const Fiber& fiber, const TableOutput& output);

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

// A linear statistic with arbitrary scores, which tell any two tables apart.
Statistic arbitrary_statistic(const TableProblem& problem);

}  // namespace exactable
