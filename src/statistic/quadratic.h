#pragma once

// A sum of squares of linear statistics. The score statistic is one, once its covariance has been
// factored.

#include <vector>

#include "statistic/statistic.h"

namespace exactable {

// Sums (at_observed[k] + sum(scores[k] * (u - observed)))^2 over k. `scores` holds a number for
// each cell, for one k after another. Each linear statistic should have a variance of about 1.
Statistic quadratic_statistic(std::vector<double> scores, std::vector<double> at_observed,
                              Table observed);

}  // namespace exactable
