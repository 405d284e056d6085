#pragma once

#include <cstdint>
#include <vector>

#include "core/lanes/level.h"
#include "fiber/constraints.h"

namespace exactable {

// kBatch tables, stored cell by cell so that a vector holds one cell of many tables.
struct TableBatch {
  std::vector<Batched<std::int32_t>> cells;
  Batched<double> log_weights{};
  std::size_t size = kBatch;  // the tables wanted; vector code fills the rest too

  explicit TableBatch(std::size_t cell_count) : cells(cell_count) {}

  // One table, with copies in the other lanes.
  explicit TableBatch(const Table& table) : cells(table.size()), size(1) {
    for (std::size_t cell = 0; cell < table.size(); ++cell) cells[cell].fill(table[cell]);
  }

  void set_table(std::size_t lane, const Table& table) {
    for (std::size_t cell = 0; cell < table.size(); ++cell) cells[cell][lane] = table[cell];
  }

  void copy_table(std::size_t lane, std::int32_t* to) const {
    for (const auto& cell : cells) *to++ = cell[lane];
  }
};

}  // namespace exactable
