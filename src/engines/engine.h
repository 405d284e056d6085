#pragma once

// What an engine says of itself: what it serves, what it would cost, and how to run it. It chooses
// nothing. plan/planner.h does that, from the list in plan/engines.cpp.

#include <memory>
#include <string>
#include <vector>

#include "engines/table_sampler.h"

namespace exactable {

// What an engine can be asked for.
enum class Goal {
  kTest,    // a p-value
  kDraws,   // tables, or the law of a statistic over them
  kCount,   // the number of tables
  kWeight,  // the sum of their weights
};

// How it answers. "auto" prefers the earlier approaches.
enum class Approach {
  kSums,         // over the whole fiber
  kIndependent,  // draws from the law itself
  kWeighted,     // independent draws from another law, with importance weights
  kChain,        // a Markov chain
  kTail,         // runs of a chain that is pushed into one tail
};

class Engine {
 public:
  virtual ~Engine() = default;

  // The `method` that asks for it.
  virtual std::string name() const = 0;
  virtual Approach approach() const = 0;
  virtual bool does(Goal goal) const { return goal == Goal::kTest || goal == Goal::kDraws; }

  // Why it cannot serve a problem, and the way out. It is empty if it can.
  virtual std::string objection(const TableProblem& /*problem*/) const { return ""; }

  // Its draws, with the `choices` that the planner made. The same choices give a worker the same
  // draws. A chain may call `independent` for a start and for jumps.
  virtual Sampler sampler(const TableProblem& problem, const Statistic* statistic,
                          const std::vector<double>& choices,
                          const LazySampler& independent) const = 0;
};

// An engine whose draws are tables of the fiber.
class TableEngine : public Engine {
 public:
  virtual SharedSampler tables(const TableProblem& problem, const std::vector<double>& choices,
                               const LazySampler& independent) const = 0;

  // The least work that an effective draw could take, if it can tell without a pilot run.
  virtual double forecast(const TableProblem& /*problem*/) const { return NAN; }

  Sampler sampler(const TableProblem& problem, const Statistic* statistic,
                  const std::vector<double>& choices, const LazySampler& independent) const final {
    return sampler_of(tables(problem, choices, independent), problem, statistic);
  }

  Sampler sampler_of(SharedSampler tables, const TableProblem& problem,
                     const Statistic* statistic) const;
};

}  // namespace exactable
