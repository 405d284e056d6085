#pragma once

// What can be asked of a fiber. `method` is the name of an engine, or "auto". Each result's
// diagnostics say which engine gave it. A job charges its draws to the problem's budget.

#include <optional>
#include <string>
#include <vector>

#include "engines/engine.h"
#include "estimate/collect.h"
#include "estimate/distribution.h"
#include "estimate/p_value.h"
#include "estimate/total.h"
#include "statistic/statistic.h"

namespace exactable {

PValue test_table(TableProblem& problem, const std::string& method, const Statistic& statistic,
                  const TailQuestion& question);

// `sums` is false if the exact law has been tried.
Distribution statistic_distribution(TableProblem& problem, const std::string& method,
                                    const Statistic& statistic, double target_se, bool sums = true);

// The law, if the method allows a sum and the sum fits its budget. The route learns how that went.
std::optional<Distribution> exact_law(TableProblem& problem, const std::string& method,
                                      const Statistic& statistic, Route& route);

// A linear statistic's law as its `values` less the observed one, with ties at exactly 0.
std::vector<Atom> about_observed(const Distribution& law, double observed);

// The sink finds each table's cells in Block::items. Set TableOptions::keeps_tables first.
Sample sample_tables(TableProblem& problem, const std::string& method, const SampleSink& sink);

// The sum of the tables' weights.
Total total_weight(TableProblem& problem, const std::string& method, const Accuracy& accuracy);

// The mean of each cell over the fiber.
std::vector<double> conditional_means(const TableProblem& problem);

// A worker's part in any of those jobs. `statistic` is null if the job has none.
std::vector<Block> table_blocks(const TableProblem& problem, const Statistic* statistic,
                                const BlockRequest& request);

}  // namespace exactable
