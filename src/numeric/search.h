#pragma once

// Binary search for inner loops.

#include <cstddef>

namespace exactable {

// std::partition_point, without the branches that a random search would mispredict.
template <class T, class Predicate>
const T* first_failing(const T* first, std::size_t count, Predicate holds) {
  while (count > 0) {
    const std::size_t half = count / 2;
    first += holds(first[half]) ? count - half : 0;
    count = half;
  }
  return first;
}

}  // namespace exactable
