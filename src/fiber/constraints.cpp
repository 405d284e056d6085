#include "fiber/constraints.h"

#include <numeric>

namespace exactable {

Constraints Constraints::with_cells(const Indices& cells) const {
  Constraints part(rows_);
  for (const std::size_t cell : cells) {
    part.add_column();
    for (const Entry& entry : column(cell)) part.add_entry(entry.row, entry.value);
  }
  return part;
}

Constraints Constraints::with_rows(const Indices& rows) const {
  return transposed().with_cells(rows).transposed();
}

Constraints Constraints::transposed() const {
  Constraints result(cells());
  result.ends_.assign(rows_ + 1, 0);
  for (const Entry& entry : entries_) ++result.ends_[entry.row + 1];
  std::partial_sum(result.ends_.begin(), result.ends_.end(), result.ends_.begin());
  result.entries_.resize(entries_.size());
  Indices next = result.ends_;
  for (std::size_t cell = 0; cell < cells(); ++cell) {
    for (const Entry& entry : column(cell)) {
      result.entries_[next[entry.row]++] = {static_cast<std::uint32_t>(cell), entry.value};
    }
  }
  return result;
}

std::vector<bool> Constraints::nonnegative_rows() const {
  std::vector<bool> nonnegative(rows_, true);
  for (const Entry& entry : entries_) {
    if (entry.value < 0) nonnegative[entry.row] = false;
  }
  return nonnegative;
}

}  // namespace exactable
