#include "engines/chains/local.h"

#include <utility>

#include "engines/chains/alternating.h"
#include "engines/chains/curveball.h"
#include "engines/chains/cycle_chain.h"
#include "engines/chains/metropolis.h"

namespace exactable {

ChainKind local_chain(const TableProblem& problem) {
  if (!problem.fiber.is_incidence()) return metropolis_chain(problem);
  ChainKind trades = curveball_chain(problem);
  if (trades.connects || problem.fit.df == 0) return trades;
  if (swaps_per_trade(problem) < 0.5) return cycle_chain(problem);
  return alternating(std::move(trades), cycle_chain(problem));
}

}  // namespace exactable
