#pragma once

#include <memory>

#include "tables/engine.h"

namespace exactable {

using MakeSampler = std::unique_ptr<TableSampler> (*)(const TableProblem&);

// The Metropolis algorithm. Unless its moves are a known Markov basis, it mixes in jumps to tables
// from an independent sampler that can reach the whole fiber, which connects the chain. That
// sampler also gives the start, if no table was observed.
std::unique_ptr<TableSampler> metropolis_sampler(const TableProblem& problem,
                                                 MakeSampler make_independent);

}  // namespace exactable
