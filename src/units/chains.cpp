// The engines that run Markov chains.

// clang-format off
// NOLINTBEGIN(bugprone-suspicious-include)
#include "engines/chains/alternating.cpp"
#include "engines/chains/basic_moves.cpp"
#include "engines/chains/case_swaps.cpp"
#include "engines/chains/chain.cpp"
#include "engines/chains/curveball.cpp"
#include "engines/chains/cycle_chain.cpp"
#include "engines/chains/cycles.cpp"
#include "engines/chains/jumps.cpp"
#include "engines/chains/local.cpp"
#include "engines/chains/metropolis.cpp"
#include "engines/chains/move_stream.cpp"
#include "engines/chains/moves.cpp"
#include "engines/chains/schedule.cpp"
#include "engines/chains/trial.cpp"
#include "engines/mcmc/arms.cpp"
#include "engines/mcmc/mcmc.cpp"
#include "engines/tail/climber.cpp"
#include "engines/tail/ladder.cpp"
#include "engines/tail/plan.cpp"
#include "engines/tail/probes.cpp"
#include "engines/tail/tail.cpp"
// NOLINTEND(bugprone-suspicious-include)
