#pragma once

#include <functional>
#include <memory>

#include "core/sampler.h"
#include "core/tally.h"
#include "fiber/batch.h"
#include "fiber/fit.h"

namespace exactable {

// What a table engine is given.
struct TableProblem {
  Fiber fiber;
  Fit fit;
  RunSettings run;
};

// One thread's source of tables.
class TableStream {
 public:
  virtual ~TableStream() = default;

  virtual void restart(StreamKey key) = 0;

  // Overwrites the batch, which starts as zeros and is the same on every call.
  virtual void draw(TableBatch& batch) = 0;
};

// A prepared sampler of tables. A weight is the table's own over its chance of being drawn.
class TableSampler {
 public:
  virtual ~TableSampler() = default;

  virtual DrawKind kind() const = 0;
  virtual double work_per_table() const = 0;
  virtual std::unique_ptr<TableStream> stream() const = 0;

  // The log weight that a table of the fiber would have if it were drawn.
  virtual double log_weight_of(const Table& /*table*/) const { return 0; }
};

}  // namespace exactable
