#pragma once

// Prepares the constraints for the fit that the sampler repeats after every count.

#include <cstdint>
#include <vector>

#include "engines/problem.h"

namespace exactable {

// The constraints in the form that proportional scaling needs: no negative entry, and a total.
struct IpsPlan {
  Indices cells;       // the fit's support, by the fiber's numbers
  Constraints by_row;  // a column for each constraint
  std::vector<float> totals;
  std::vector<float> largest;  // entry of each constraint
  std::vector<float> means;    // the fit to the whole table, which starts the first step
  std::int32_t observations = 0;
  bool rational = false;  // one sweep gives the estimate exactly
  bool weighted = true;
  float tolerance = 0;  // on the sum of the constraints' absolute errors
  int most_sweeps = 0;
  double work = 0;
};

// Whether every table of the fiber has the same number of counts, as the sampler needs.
bool fixes_the_total(const TableProblem& problem);

IpsPlan plan_ips(const TableProblem& problem);

}  // namespace exactable
