#pragma once

// The linear constraints that a model puts on a table. The table u is a vector of cells, and A u
// lists its sufficient statistics, which are called its totals.

#include <cstddef>
#include <cstdint>
#include <vector>

#include "numeric/indices.h"

namespace exactable {

using Table = std::vector<std::int32_t>;

// The configuration matrix A of the constraints A u = b, stored by columns: one for each cell.
class Constraints {
 public:
  struct Entry {
    std::uint32_t row;
    std::int32_t value;
  };

  explicit Constraints(std::size_t rows = 0) : rows_(rows) {}

  // Entries go to the last column.
  void add_column() { ends_.push_back(entries_.size()); }
  void add_entry(std::size_t row, std::int32_t value) {
    entries_.push_back({static_cast<std::uint32_t>(row), value});
    ++ends_.back();
  }

  std::size_t rows() const { return rows_; }
  std::size_t cells() const { return ends_.size() - 1; }
  Span<Entry> entries() const { return {entries_.data(), entries_.data() + entries_.size()}; }
  Span<Entry> column(std::size_t cell) const {
    return {entries_.data() + ends_[cell], entries_.data() + ends_[cell + 1]};
  }

  // A u.
  template <class Number>
  std::vector<double> times(const std::vector<Number>& u) const {
    std::vector<double> totals(rows_);
    for (std::size_t cell = 0; cell < cells(); ++cell) {
      for (const Entry& entry : column(cell)) totals[entry.row] += 1.0 * entry.value * u[cell];
    }
    return totals;
  }

  // A cell's column, dotted with a vector that has an element for each row.
  double dot(std::size_t cell, const double* by_row) const {
    double sum = 0;
    for (const Entry& entry : column(cell)) sum += entry.value * by_row[entry.row];
    return sum;
  }

  Constraints with_cells(const Indices& cells) const;
  Constraints with_rows(const Indices& rows) const;
  Constraints transposed() const;

  // For each row, whether it has no negative entry, so that its total bounds its cells.
  std::vector<bool> nonnegative_rows() const;

 private:
  std::size_t rows_;
  std::vector<Entry> entries_;
  Indices ends_{0};
};

}  // namespace exactable
