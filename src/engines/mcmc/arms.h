#pragma once

// Turns a Markov chain into a sampler whose blocks are independent. Many runs of equal length, the
// arms, all leave from one table, the hub.

#include <memory>

#include "engines/chains/chain.h"
#include "engines/table_sampler.h"

namespace exactable {

// A block holds an arm for each table that the chain moves at once.
//
// The observed table is put at a random place on one more arm, and the chain runs from there back
// to the hub. Under the model it is then exchangeable with the draws, however slowly the chain
// mixes, which gives a valid p-value. This joins the serial and the parallel scheme of Besag and
// Clifford (1989).
//
// `independent` is called if the chain has to stand trial; see trial.h. The arms are short enough
// for them and the trial to fit in `work`.
std::unique_ptr<TableSampler> arms_sampler(const TableProblem& problem, const Table& start,
                                           ChainKind chain, LazySampler independent, double work);

}  // namespace exactable
