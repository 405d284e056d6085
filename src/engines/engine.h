#pragma once

// What an engine for tables says of itself. The jobs know the engines only through this, and
// through the list in jobs/engines.cpp.

#include <memory>
#include <string>
#include <vector>

#include "engines/table_sampler.h"

namespace exactable {

// What an engine can be asked for.
enum class Job {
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
};

class Engine {
 public:
  virtual ~Engine() = default;

  // The `method` that asks for it.
  virtual std::string name() const = 0;
  virtual Approach approach() const = 0;
  virtual bool does(Job job) const { return job == Job::kDraws; }

  // Why it cannot serve a problem, and the way out. It is empty if it can.
  virtual std::string objection(const TableProblem& /*problem*/) const { return ""; }

  // One or more samplers, the best first. A chain may call `independent` for a start and for jumps.
  virtual Samplers samplers(const TableProblem& problem, const LazySampler& independent) const = 0;

  // The sampler that had these TableSampler::choices, for a worker. An engine that chooses by pilot
  // runs overrides this, so that workers do not repeat them.
  virtual SharedSampler rebuild(const TableProblem& problem, const std::vector<double>& /*choices*/,
                                const LazySampler& independent) const {
    return samplers(problem, independent).front();
  }

  // The work that it expects an effective draw to take. By default that comes from a pilot run of
  // its `best` sampler.
  virtual double expected_work(const TableProblem& problem, const LazySampler& best) const;
};

}  // namespace exactable
