#pragma once

#include <memory>
#include <vector>

#include "core/distribution.h"
#include "core/meter.h"
#include "core/p_value.h"
#include "core/total.h"
#include "fiber/statistic.h"
#include "tables/engine.h"

namespace exactable {

// Sums over a whole fiber. Each refuses once it would pass the meter's limits.

PValue exact_p_value(const TableProblem& problem, const Statistic& statistic, TailQuestion question,
                     Meter& meter);

Distribution exact_distribution(const TableProblem& problem, const Statistic& statistic,
                                Meter& meter);

// With every digit, where each table weighs 1.
Total exact_total_weight(const TableProblem& problem, Meter& meter);

// The conditional mean of each cell, which is the UMVUE of its expected count.
std::vector<double> exact_means(const TableProblem& problem, Meter& meter);

// Independent draws from the law itself. Mano's Algorithm 1 adds one count at a time, with chances
// x_j Z(b - a_j) / (n Z(b)). This takes the same ratios of Z a whole cell at a time.
std::unique_ptr<TableSampler> exact_sampler(const TableProblem& problem, Meter& meter);

}  // namespace exactable
