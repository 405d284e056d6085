#pragma once

// The hypergeometric draws that make up one table. Each margin of a perfect sequence shares out the
// counts so far among the levels of its new variables.

#include <cstdint>
#include <vector>

#include "engines/table_sampler.h"

namespace exactable {

// Shares out the counts of some cells (the rows) among the levels of new variables (the columns),
// as a random two-way table. It works in place: until a variable is reached, counts wait at its
// first level.
struct Split {
  struct Column {
    std::size_t offset;  // from a row's cell to its cell in this column
    std::int32_t total;
  };

  Indices rows;
  std::vector<Column> columns;
  std::int32_t total = 0;
  bool with_replacement = false;  // for variables in no margin, whose levels are equally likely
};

struct DirectPlan {
  std::int32_t total = 0;
  std::vector<Split> splits;
  std::size_t most_columns = 0;
  std::size_t draws = 0;  // at most, for one table
  double work = 0;
};

// One split for each level of each separator of the perfect sequence.
DirectPlan plan_direct(const TableProblem& problem, const std::vector<Clique>& cliques);

}  // namespace exactable
