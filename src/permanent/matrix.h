#pragma once

// The form in which every part of permanent/ takes a matrix.

#include <cstddef>
#include <cstdint>
#include <numeric>
#include <vector>

namespace exactable {

// The nonzero entries of a matrix, row by row.
struct SparseMatrix {
  struct Entry {
    std::uint32_t column;
    double value;
  };

  std::vector<std::vector<Entry>> rows;
  std::size_t columns = 0;

  bool square() const { return rows.size() == columns; }

  double entries() const {
    double count = 0;
    for (const auto& row : rows) count += static_cast<double>(row.size());
    return count;
  }

  template <class Predicate>
  bool all_values(Predicate holds) const {
    for (const auto& row : rows) {
      for (const Entry& entry : row) {
        if (!holds(entry.value)) return false;
      }
    }
    return true;
  }

  SparseMatrix transposed() const {
    SparseMatrix result{std::vector<std::vector<Entry>>(columns), rows.size()};
    for (std::uint32_t i = 0; i < rows.size(); ++i) {
      for (const Entry& entry : rows[i]) result.rows[entry.column].push_back({i, entry.value});
    }
    return result;
  }
};

}  // namespace exactable
