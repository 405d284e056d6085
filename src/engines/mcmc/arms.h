#pragma once

#include <memory>

#include "tables/chain.h"
#include "tables/engine.h"

namespace exactable {

using LazySampler = std::function<std::shared_ptr<const TableSampler>()>;

// Runs a chain as equal arms that leave from one hub. A block holds an arm for each walker.
//
// The observed table is put at a random place on one more arm, and the chain runs from there back
// to the hub. Under the model it is then exchangeable with the draws, however slowly the chain
// mixes, which gives a valid p-value. This joins the serial and the parallel scheme of Besag and
// Clifford (1989).
//
// `independent` is called if the chain has to stand trial; see trial.h.
std::unique_ptr<TableSampler> arms_sampler(const TableProblem& problem, const Table& start,
                                           ChainKind chain, LazySampler independent);

}  // namespace exactable
