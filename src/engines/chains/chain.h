#pragma once

// The interface of a Markov chain, which the engine "mcmc" and the audit run. A walker is one table
// that the chain moves, and a sweep is enough steps to change each cell about once.

#include <functional>
#include <memory>

#include "fiber/batch.h"
#include "numeric/random.h"

namespace exactable {

// A Markov chain on a fiber, which moves the first few tables of a batch independently.
//
// Its steps are numbered. They may differ, but each is reversible with respect to the fiber's law,
// and the same for every table and every arm. So taking them backwards reverses the chain.
class Chain {
 public:
  virtual ~Chain() = default;

  virtual void restart(StreamKey key) = 0;

  // Step t joins the times t and t + 1. `to` may come before `from`.
  virtual void run(TableBatch& tables, std::int64_t from, std::int64_t to) = 0;
};

struct ChainKind {
  std::function<std::unique_ptr<Chain>()> make;
  std::size_t width = 1;       // the tables that it moves at once: 1 or kBatch
  double steps_per_sweep = 1;  // about enough to move every cell once
  double work_per_step = 1;    // for all of those tables
  bool connects = false;       // whether a theorem says that it reaches the whole fiber

  double work_per_sweep_of_one() const {
    return steps_per_sweep * work_per_step / static_cast<double>(width);
  }
};

// A chain, its tables and its clock.
class Walkers {
 public:
  Walkers(const ChainKind& kind, const Fiber& fiber);

  // Puts every walker on one table.
  void start(const TableBatch& from, std::size_t lane, StreamKey key, std::int64_t time = 0);

  void place(std::size_t walker, const TableBatch& from, std::size_t lane) {
    tables_.copy_lane(walker, from, lane);
  }

  // Goes backwards if `steps` is negative.
  void run(std::int64_t steps);

  // Fills the wanted lanes, taking `steps` before each table of a walker.
  void fill(TableBatch& batch, std::int64_t steps);

  const TableBatch& tables() const { return tables_; }

 private:
  std::unique_ptr<Chain> chain_;
  std::size_t width_;
  std::int64_t steps_between_checkpoints_;
  std::int64_t until_checkpoint_ = steps_between_checkpoints_;
  TableBatch tables_;
  std::int64_t time_ = 0;
};

}  // namespace exactable
