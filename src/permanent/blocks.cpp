#include "permanent/blocks.h"

#include <algorithm>

#include "numeric/components.h"
#include "numeric/refusal.h"
#include "run/checkpoint.h"

namespace exactable {
namespace {

constexpr std::uint32_t kNone = UINT32_MAX;

// The column of each row, by shortest augmenting paths.
std::optional<std::vector<std::uint32_t>> match_rows(const SparseMatrix& matrix) {
  std::vector<std::uint32_t> column_of(matrix.rows.size(), kNone);
  std::vector<std::uint32_t> row_of(matrix.columns, kNone);
  std::vector<std::uint32_t> reached_from(matrix.columns);
  std::vector<std::uint32_t> reached_for(matrix.columns, kNone);
  std::vector<std::uint32_t> queue;
  for (std::uint32_t start = 0; start < matrix.rows.size(); ++start) {
    checkpoint();
    std::uint32_t column = kNone;
    queue.assign(1, start);
    for (std::size_t next = 0; next < queue.size() && column == kNone; ++next) {
      for (const auto& entry : matrix.rows[queue[next]]) {
        if (reached_for[entry.column] == start) continue;
        reached_for[entry.column] = start;
        reached_from[entry.column] = queue[next];
        if (row_of[entry.column] == kNone) column = entry.column;
        if (column != kNone) break;
        queue.push_back(row_of[entry.column]);
      }
    }
    if (column == kNone) return std::nullopt;
    while (column != kNone) {
      row_of[column] = reached_from[column];
      std::swap(column, column_of[row_of[column]]);
    }
  }
  return column_of;
}

}  // namespace

// An arc leads from a row's column to each column that the row could take instead. An entry lies on
// a matching if its arc lies on a cycle. A spare node lets a cycle end at any unmatched column.
std::optional<std::vector<MatrixBlock>> irreducible_blocks(const SparseMatrix& matrix) {
  const auto column_of = match_rows(matrix);
  if (!column_of) return std::nullopt;
  const auto spare = static_cast<std::uint32_t>(matrix.columns);
  std::vector<Arc> arcs;
  std::vector<bool> matched(spare);
  std::vector<bool> used(spare);
  for (std::size_t i = 0; i < matrix.rows.size(); ++i) {
    matched[(*column_of)[i]] = true;
    for (const auto& entry : matrix.rows[i]) {
      arcs.emplace_back((*column_of)[i], entry.column);
      used[entry.column] = true;
    }
  }
  for (std::uint32_t j = 0; j < spare; ++j) {
    arcs.emplace_back(spare, j);
    if (!matched[j]) arcs.emplace_back(j, spare);
  }
  const std::vector<std::uint32_t> component = strong_components(spare + 1, arcs);

  std::vector<MatrixBlock> blocks(*std::max_element(component.begin(), component.end()) + 1);
  std::vector<std::uint32_t> position(spare);
  for (std::uint32_t j = 0; j < spare; ++j) {
    if (!used[j]) continue;
    position[j] = static_cast<std::uint32_t>(blocks[component[j]].matrix.columns++);
    blocks[component[j]].columns.push_back(j);
  }
  for (std::uint32_t i = 0; i < matrix.rows.size(); ++i) {
    const std::uint32_t own = component[(*column_of)[i]];
    blocks[own].rows.push_back(i);
    auto& row = blocks[own].matrix.rows.emplace_back();
    for (const auto& entry : matrix.rows[i]) {
      if (component[entry.column] == own) row.push_back({position[entry.column], entry.value});
    }
  }
  const auto empty = [](const MatrixBlock& block) { return block.rows.empty(); };
  blocks.erase(std::remove_if(blocks.begin(), blocks.end(), empty), blocks.end());
  return blocks;
}

SparseMatrix padded(SparseMatrix matrix) {
  if (1.0 * (matrix.columns - matrix.rows.size()) * matrix.columns > 4e6) {
    throw Refusal(
        "`x` is too far from square to sample: the limit is 4 million cells of padding. "
        "`permanent(method = \"exact\")` needs none.");
  }
  while (!matrix.square()) {
    auto& row = matrix.rows.emplace_back();
    for (std::uint32_t j = 0; j < matrix.columns; ++j) row.push_back({j, 1});
  }
  return matrix;
}

}  // namespace exactable
