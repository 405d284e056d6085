#pragma once

// A 0/1 table is filled one column at a time. A column takes a set of rows with chance proportional
// to the product of their weights, which depend on what each row has left: conditional Poisson
// sampling. To fill by rows, "row" and "column" trade places here.
//
// The Gale-Ryser condition says whether a 0/1 table with given sums exists.

#include <cstdint>
#include <utility>
#include <vector>

#include "engines/problem.h"

namespace exactable {

enum class RowWeights {
  kChen,        // r / (n - r), from Chen, Diaconis, Holmes and Liu (2005)
  kBlanchet,    // r exp(2 gamma r), from McKay's count of sparse tables
  kFittedOdds,  // the default: they allow for uneven columns, odds and structural zeros
};

struct ColumnScheme {
  RowWeights weights = RowWeights::kFittedOdds;
  bool by_rows = false;
  bool increasing = false;
  bool dead_ends = false;  // allowed, or ruled out by the Gale-Ryser condition
  bool reduces = true;     // leaves out the cells that the margins fix
};

struct PlannedColumn {
  std::size_t index;  // in the table
  std::int32_t sum;
  std::vector<float> weights;  // at a row's offset, plus what it has left
  // The most that the later columns can give the fullest 1, 2, ... rows. Empty if it cannot bind.
  Table capacity;
};

struct ColumnPlan {
  bool by_rows = false;
  Indices rows;   // in the table
  Table offsets;  // of each row's weights; empty if the rows share them
  // A row's key is what it has left, shifted past its number, so keys sort the rows.
  int number_bits = 0;
  Table keys;
  std::vector<std::pair<std::uint32_t, std::uint32_t>> comparisons;  // a sorting network
  std::vector<PlannedColumn> columns;
  std::vector<std::pair<std::size_t, std::size_t>> fixed_ones;  // by the table's row and column
  std::int32_t largest_sum = 0;
  double work = 0;
};

// Returns nothing if the weights do not apply, or would take too much memory.
std::optional<ColumnPlan> plan_columns(const TableProblem& problem, const ColumnScheme& scheme);

}  // namespace exactable
