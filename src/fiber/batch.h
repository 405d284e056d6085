#pragma once

// Several tables at once, laid out for vector instructions. A table's place in its batch is its
// lane. An incidence matrix is a 0/1 matrix with fixed row and column sums.

#include <cstdint>
#include <vector>

#include "fiber/fiber.h"
#include "numeric/lanes/level.h"

namespace exactable {

// 0/1 matrices, one in each lane. A row is a run of words, with a bit for each column.
class BitMatrices {
 public:
  BitMatrices(std::size_t rows, std::size_t columns)
      : rows_(rows), columns_(columns), width_((columns + 31) / 32), words_(rows * width_) {}

  std::size_t rows() const { return rows_; }
  std::size_t columns() const { return columns_; }
  std::size_t width() const { return width_; }
  const Batched<std::uint32_t>* row(std::size_t i) const { return &words_[i * width_]; }
  Batched<std::uint32_t>* row(std::size_t i) { return &words_[i * width_]; }

  bool test(std::size_t i, std::size_t j, std::size_t lane) const {
    return (row(i)[j / 32][lane] >> (j % 32) & 1U) != 0;
  }
  void set(std::size_t i, std::size_t j, std::size_t lane) {
    row(i)[j / 32][lane] |= 1U << (j % 32);
  }
  void clear() { words_.assign(words_.size(), {}); }
  void clear(std::size_t lane) {
    for (auto& word : words_) word[lane] = 0;
  }

  void copy_lane(std::size_t lane, const BitMatrices& from, std::size_t from_lane) {
    for (std::size_t w = 0; w < words_.size(); ++w) words_[w][lane] = from.words_[w][from_lane];
  }

  // Calls visit(row, column) for each 1, row by row.
  template <class Visit>
  void each_one(std::size_t lane, Visit visit) const {
    for (std::size_t i = 0; i < rows_; ++i) {
      for (std::size_t w = 0; w < width_; ++w) {
        for (std::uint32_t bits = row(i)[w][lane]; bits != 0; bits &= bits - 1) {
          visit(i, 32 * w + static_cast<std::size_t>(__builtin_ctz(bits)));
        }
      }
    }
  }

 private:
  std::size_t rows_;
  std::size_t columns_;
  std::size_t width_;
  std::vector<Batched<std::uint32_t>> words_;
};

// kBatch tables of a fiber, stored cell by cell so that a vector holds one cell of many tables.
// Incidence matrices are stored as bits instead.
struct TableBatch {
  std::vector<Batched<std::int32_t>> cells;
  BitMatrices bits;
  Batched<double> log_weights{};
  std::size_t size = kBatch;  // the tables wanted; vector code fills the rest too
  bool weights_only = false;  // if set, an engine need not store the tables

  explicit TableBatch(const Fiber& fiber)
      : cells(fiber.is_incidence() ? 0 : fiber.cells()),
        bits(fiber.is_incidence() ? fiber.hierarchy->dim[0] : 0,
             fiber.is_incidence() ? fiber.hierarchy->dim[1] : 0) {}

  TableBatch(const Fiber& fiber, const Table& table) : TableBatch(fiber) {
    size = 1;
    set_table(0, table);
  }

  bool packed() const { return cells.empty(); }

  void set_table(std::size_t lane, const Table& table) {
    for (std::size_t cell = 0; cell < cells.size(); ++cell) cells[cell][lane] = table[cell];
    bits.clear(lane);
    for (std::size_t j = 0, cell = 0; j < bits.columns(); ++j) {
      for (std::size_t i = 0; i < bits.rows(); ++i) {
        if (table[cell++] != 0) bits.set(i, j, lane);
      }
    }
  }

  void copy_lane(std::size_t lane, const TableBatch& from, std::size_t from_lane) {
    for (std::size_t k = 0; k < cells.size(); ++k) cells[k][lane] = from.cells[k][from_lane];
    bits.copy_lane(lane, from.bits, from_lane);
  }

  // Writes the first `count` cells: all of them, or all but the slack cells.
  void copy_table(std::size_t lane, std::int32_t* to, std::size_t count) const {
    if (packed()) {
      std::fill_n(to, count, 0);
      bits.each_one(lane, [&](std::size_t i, std::size_t j) { to[i + bits.rows() * j] = 1; });
      return;
    }
    for (std::size_t cell = 0; cell < count; ++cell) to[cell] = cells[cell][lane];
  }

  // Calls visit(cell, count) for each cell with a count.
  template <class Visit>
  void each_count(std::size_t lane, Visit visit) const {
    bits.each_one(lane, [&](std::size_t i, std::size_t j) { visit(i + bits.rows() * j, 1); });
    for (std::size_t cell = 0; cell < cells.size(); ++cell) {
      if (cells[cell][lane] != 0) visit(cell, cells[cell][lane]);
    }
  }
};

}  // namespace exactable
