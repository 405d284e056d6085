#pragma once

#include <functional>
#include <memory>

#include "tables/engine.h"

namespace exactable {

// A Markov chain on a fiber. A step must be reversible with respect to the fiber's law.
class Chain {
 public:
  virtual ~Chain() = default;
  virtual void restart(StreamKey key) = 0;
  virtual void load(const TableBatch& batch, std::size_t lane) = 0;
  virtual void run(std::uint64_t steps) = 0;
  virtual void copy_to(TableBatch& batch, std::size_t lane) const = 0;
};

struct ChainKind {
  std::function<std::unique_ptr<Chain>()> make;
  double steps_per_sweep = 1;  // about enough to move every cell once
  double work_per_step = 1;
  bool connects = false;  // whether it is known to reach the whole fiber
};

// With checkpoints on the way.
void run_chain(Chain& chain, const ChainKind& kind, double steps);

// Runs a chain as equal arms that leave from one hub, an arm to a block.
//
// The observed table is put at a random place on one more arm, and the chain runs from there back
// to the hub. Under the model it is then exchangeable with the draws, however slowly the chain
// mixes, which gives a valid p-value. This joins the serial and the parallel scheme of Besag and
// Clifford (1989).
std::unique_ptr<TableSampler> arms_sampler(const TableProblem& problem, const Table& start,
                                           ChainKind chain);

}  // namespace exactable
