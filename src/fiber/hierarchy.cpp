#include "fiber/hierarchy.h"

#include <algorithm>

namespace exactable {
namespace {

std::size_t stride(const Indices& dim, std::size_t variable) {
  std::size_t step = 1;
  for (std::size_t earlier = 0; earlier < variable; ++earlier) step *= dim[earlier];
  return step;
}

}  // namespace

Indices without(const Indices& variables, const Indices& removed) {
  Indices rest;
  for (const std::size_t variable : variables) {
    if (std::count(removed.begin(), removed.end(), variable) == 0) rest.push_back(variable);
  }
  return rest;
}

std::size_t Hierarchy::levels(const Indices& variables) const {
  std::size_t count = 1;
  for (const std::size_t variable : variables) count *= dim[variable];
  return count;
}

Indices Hierarchy::offsets(const Indices& variables) const {
  Indices cells{0};
  for (const std::size_t variable : variables) {
    const std::size_t step = stride(dim, variable);
    const std::size_t earlier = cells.size();
    for (std::size_t level = 1; level < dim[variable]; ++level) {
      for (std::size_t i = 0; i < earlier; ++i) cells.push_back(cells[i] + level * step);
    }
  }
  return cells;
}

std::size_t Hierarchy::level_of(std::size_t cell, const Indices& variables) const {
  std::size_t level = 0;
  std::size_t step = 1;
  for (const std::size_t variable : variables) {
    level += cell / stride(dim, variable) % dim[variable] * step;
    step *= dim[variable];
  }
  return level;
}

std::size_t Hierarchy::first_row(std::size_t margin) const {
  std::size_t row = 0;
  for (std::size_t earlier = 0; earlier < margin; ++earlier) row += levels(margins[earlier]);
  return row;
}

Constraints Hierarchy::constraints() const {
  Constraints matrix(first_row(margins.size()));
  const std::size_t cells = stride(dim, dim.size());
  for (std::size_t cell = 0; cell < cells; ++cell) {
    matrix.add_column();
    std::size_t first = 0;
    for (const Indices& margin : margins) {
      matrix.add_entry(first + level_of(cell, margin), 1);
      first += levels(margin);
    }
  }
  return matrix;
}

// Maximum cardinality search (Tarjan and Yannakakis 1984).
std::optional<std::vector<Clique>> Hierarchy::perfect_sequence() const {
  std::vector<Clique> sequence;
  Indices waiting = first_indices(margins.size());
  Indices unseen = first_indices(dim.size());
  while (!waiting.empty()) {
    Clique next{waiting.front(), {}};
    for (const std::size_t margin : waiting) {
      const Indices shared = without(margins[margin], unseen);
      if (shared.size() > next.separator.size()) next = {margin, shared};
    }
    const auto holds_separator = [&](const Clique& earlier) {
      return without(next.separator, margins[earlier.margin]).empty();
    };
    if (!sequence.empty() && std::none_of(sequence.begin(), sequence.end(), holds_separator)) {
      return std::nullopt;
    }
    sequence.push_back(next);
    waiting = without(waiting, {next.margin});
    unseen = without(unseen, margins[next.margin]);
  }
  return sequence;
}

}  // namespace exactable
