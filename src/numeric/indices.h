#pragma once

// Positions in vectors, with the helpers that R calls which() and `[`.

#include <cstddef>
#include <vector>

namespace exactable {

using Indices = std::vector<std::size_t>;

// A stretch of a vector, for range-for loops.
template <class T>
struct Span {
  const T* first;
  const T* last;

  const T* begin() const { return first; }
  const T* end() const { return last; }
  std::size_t size() const { return static_cast<std::size_t>(last - first); }
};

template <class T>
std::vector<T> subset(const std::vector<T>& values, const Indices& positions) {
  std::vector<T> chosen;
  chosen.reserve(positions.size());
  for (const std::size_t position : positions) chosen.push_back(values[position]);
  return chosen;
}

// The positions below `count` at which `holds` is true.
template <class Predicate>
Indices which(std::size_t count, Predicate holds) {
  Indices positions;
  for (std::size_t i = 0; i < count; ++i) {
    if (holds(i)) positions.push_back(i);
  }
  return positions;
}

inline Indices first_indices(std::size_t count) {
  return which(count, [](std::size_t /*position*/) { return true; });
}

}  // namespace exactable
