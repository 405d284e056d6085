#pragma once

#include <string>

#include "core/collect.h"
#include "core/distribution.h"
#include "core/p_value.h"
#include "core/total.h"
#include "fiber/statistic.h"
#include "tables/engine.h"

namespace exactable {

// The jobs on tables. Each takes the name of an engine, or "auto", and says which engine it used.
template <class Result>
struct Answer {
  std::string engine;
  Result result;
};

Answer<PValue> test_table(const TableProblem& problem, const std::string& method,
                          const Statistic& statistic, const TailQuestion& question);

Answer<Distribution> statistic_distribution(const TableProblem& problem, const std::string& method,
                                            const Statistic& statistic, double target_se);

Answer<Sample> sample_tables(const TableProblem& problem, const std::string& method,
                             const SampleBuffer& buffer);

// The sum of the tables' weights.
Answer<Total> total_weight(const TableProblem& problem, const std::string& method,
                           const Accuracy& accuracy);

std::vector<double> conditional_means(const TableProblem& problem);

}  // namespace exactable
