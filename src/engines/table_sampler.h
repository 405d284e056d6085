#pragma once

// The interface of a sampler of tables. A TableSampler holds what is prepared once, and each thread
// takes a TableStream from it.

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "engines/problem.h"
#include "fiber/batch.h"
#include "run/sampler.h"
#include "statistic/statistic.h"

namespace exactable {

// One thread's source of tables.
class TableStream {
 public:
  virtual ~TableStream() = default;

  virtual void restart(StreamKey key) = 0;

  // Overwrites the batch, which starts as zeros and is the same on every call.
  virtual void draw(TableBatch& batch) = 0;

  // Gives the batch's tables the log weights that they would have if they were drawn.
  virtual void weigh(TableBatch& batch) { batch.log_weights.fill(0); }
};

// A prepared sampler of tables. A weight is the table's own over its chance of being drawn.
class TableSampler {
 public:
  virtual ~TableSampler() = default;

  // What was chosen for it, such as by a pilot run. See Engine::sampler().
  std::vector<double> choices;

  virtual DrawKind kind() const = 0;
  virtual double work_per_table() const = 0;
  virtual std::unique_ptr<TableStream> stream() const = 0;

  // A fault of the draws that their weights cannot show; empty if there is none.
  virtual std::string doubt() const { return ""; }

  // For a chain: the arms of a block, and the other tables of the observed table's own arm.
  virtual Arms arms() const { return {}; }
  virtual std::unique_ptr<TableStream> companions() const { return nullptr; }

  // The work that doubt_about_reach() is expected to take.
  virtual double work_of_checks() const { return 0; }

  // For a chain that has run: why it may have missed part of the fiber. Empty if there is a reason
  // to think that it has not.
  virtual std::string doubt_about_reach(const Statistic* /*reported*/, bool /*stood_still*/) const {
    return "";
  }
};

using SharedSampler = std::shared_ptr<const TableSampler>;
using LazySampler = std::function<SharedSampler()>;  // builds one when it is called

}  // namespace exactable
