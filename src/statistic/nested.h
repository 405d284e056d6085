#pragma once

// The statistic of a test within a larger model.

#include "fit/fit.h"
#include "statistic/statistic.h"

namespace exactable {

struct NestedStatistic {
  Statistic statistic;
  std::size_t df;  // the parameters that the larger model adds
};

// Rows of the larger model's constraints that, with the smaller model's, span them all. Each has a
// number for every cell, and they come one after another.
std::vector<double> added_statistics(const Fiber& fiber, const Fit& fit, const Fiber& larger);

// A goodness-of-fit statistic of the smaller model's fit, with the fit of a larger model in the
// place of the table. For the deviance, that is the difference between the two models' deviances.
// The larger model is refitted to every table. Refuses if it does not contain the smaller.
NestedStatistic distance_between_fits(const Statistic& own, const Fiber& fiber, const Fit& fit,
                                      Fiber larger);

}  // namespace exactable
