#pragma once

// Saves an engine from writing its own TableSampler.

#include <memory>
#include <string>
#include <utility>

#include "engines/table_sampler.h"

namespace exactable {

// The usual shape of an engine: a plan, made once, and a Stream(plan, problem) for each thread.
template <class Stream, class Plan>
class PlannedSampler final : public TableSampler {
 public:
  PlannedSampler(DrawKind kind, Plan plan, const TableProblem& problem, std::string doubt)
      : kind_(kind), plan_(std::move(plan)), problem_(problem), doubt_(std::move(doubt)) {}

  DrawKind kind() const override { return kind_; }
  double work_per_table() const override { return plan_.work; }
  std::string doubt() const override { return doubt_; }
  std::unique_ptr<TableStream> stream() const override {
    return std::make_unique<Stream>(plan_, problem_);
  }

 private:
  DrawKind kind_;
  Plan plan_;
  const TableProblem& problem_;
  std::string doubt_;
};

template <class Stream, class Plan>
std::unique_ptr<TableSampler> planned_sampler(DrawKind kind, Plan plan, const TableProblem& problem,
                                              std::string doubt = "") {
  return std::make_unique<PlannedSampler<Stream, Plan>>(kind, std::move(plan), problem,
                                                        std::move(doubt));
}

}  // namespace exactable
