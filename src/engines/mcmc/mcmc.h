#pragma once

// The engine "mcmc": a Markov chain on the fiber. engines/chains/ has its moves, its jumps and its
// trial, and arms.h makes a sampler of it.

#include "engines/engine.h"

namespace exactable {

const TableEngine& mcmc_engine();

}  // namespace exactable
