#pragma once

// A chain that starts from one table cannot tell that it is trapped near it. So the trial runs it
// from independent draws as well. If it reaches the whole fiber, then after a while no statistic
// should show where each run began (Gelman and Rubin 1992).

#include <cstdint>
#include <string>

#include "engines/chains/chain.h"
#include "engines/table_sampler.h"
#include "statistic/statistic.h"

namespace exactable {

struct Trial {
  const ChainKind& chain;
  const Table& start;          // of the run that is on trial
  std::int64_t burn_in;        // the steps that it discards
  std::int64_t steps;          // and those that follow, from one start
  const Statistic* statistic;  // that it reports on, if any
};

// Why the chain may not reach the whole fiber. It is empty if the runs agree.
std::string doubt_after(const Trial& trial, const LazySampler& independent,
                        const TableProblem& problem);

}  // namespace exactable
