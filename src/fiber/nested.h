#pragma once

#include "fiber/fit.h"
#include "fiber/statistic.h"

namespace exactable {

struct NestedStatistic {
  Statistic statistic;
  std::size_t df;  // the parameters that the larger model adds
};

// A goodness-of-fit statistic at the fit of `fiber`'s model, less the same at the fit of a larger
// one, which is refitted to every table. Refuses if `larger` does not contain the model.
NestedStatistic difference_of_fits(const Statistic& own, const Fiber& fiber, const Fit& fit,
                                   Fiber larger);

}  // namespace exactable
