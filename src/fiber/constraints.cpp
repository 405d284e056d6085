#include "fiber/constraints.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "core/checkpoint.h"
#include "core/format.h"
#include "core/refusal.h"

namespace exactable {
namespace {

constexpr std::size_t kMostRows = 10000;

// Ranks are taken modulo a prime above every entry, where elimination neither rounds nor overflows.
constexpr std::uint64_t kPrime = 4294967291U;
using Residues = std::vector<std::uint32_t>;

std::uint32_t residue(std::int32_t value) {
  return static_cast<std::uint32_t>((value + static_cast<std::int64_t>(kPrime)) % kPrime);
}

std::uint64_t inverse(std::uint64_t value) {
  std::uint64_t result = 1;
  for (std::uint64_t power = kPrime - 2; power > 0; power >>= 1U) {
    if ((power & 1U) != 0) result = result * value % kPrime;
    value = value * value % kPrime;
  }
  return result;
}

void subtract(Residues& from, std::uint64_t multiple, const Residues& vector) {
  if (multiple == 0) return;
  for (std::size_t i = 0; i < from.size(); ++i) {
    if (vector[i] != 0) from[i] = (from[i] + (kPrime - multiple) * vector[i]) % kPrime;
  }
}

}  // namespace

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

// Gauss-Jordan elimination on the columns.
Constraints::Pivots Constraints::pivots() const {
  if (rows_ > kMostRows) {
    throw Refusal("`model` has " + rounded(1.0 * rows_) + " constraints, and the limit is " +
                  rounded(kMostRows) + " unless it is decomposable. Use a smaller model.");
  }
  std::vector<Residues> reduced(rows_);  // by pivot row; each is 0 in the other pivot rows
  Pivots found;
  for (std::size_t cell = 0; cell < cells() && found.rows.size() < rows_; ++cell) {
    checkpoint();
    Residues rest(rows_);
    for (const Entry& entry : column(cell)) rest[entry.row] = residue(entry.value);
    for (const Entry& entry : column(cell)) {
      if (!reduced[entry.row].empty()) subtract(rest, rest[entry.row], reduced[entry.row]);
    }
    const auto lead = std::find_if(rest.begin(), rest.end(), [](auto x) { return x != 0; });
    if (lead == rest.end()) continue;
    const auto pivot = static_cast<std::size_t>(lead - rest.begin());
    const std::uint64_t scale = inverse(*lead);
    for (std::uint32_t& x : rest) x = x * scale % kPrime;
    for (const std::size_t other : found.rows)
      subtract(reduced[other], reduced[other][pivot], rest);
    reduced[pivot] = std::move(rest);
    found.rows.push_back(pivot);
    found.cells.push_back(cell);
  }
  return found;
}

}  // namespace exactable
