#pragma once

// Exact linear algebra on the constraints, for deciding which cells can be positive.

#include <boost/multiprecision/cpp_int.hpp>
#include <optional>
#include <vector>

#include "fiber/constraints.h"

namespace exactable {

using Rational = boost::multiprecision::number<boost::multiprecision::cpp_rational_backend,
                                               boost::multiprecision::et_off>;

// The nonzero elements of a vector, by increasing index.
struct RationalEntry {
  std::size_t index;
  Rational value;
};
using RationalVector = std::vector<RationalEntry>;

// Adds up the terms that share an index, and drops the sums that are 0.
RationalVector summed_by_index(RationalVector terms);

// A basis of the space of totals, held as the sparse and exact inverse of its matrix. It has a
// slot for each row of A. A slot starts with that row's unit vector, which a cell's column of A
// can then replace.
class RationalBasis {
 public:
  explicit RationalBasis(const Constraints& constraints);

  // A vector of totals, or a cell's column, as a combination of the slots.
  RationalVector express(const RationalVector& totals) const;
  RationalVector express(std::size_t cell) const;

  // Puts a cell in the place of a unit vector, unless the cells already there span it. If it is
  // not `tracked`, combinations leave its slot out from now on, which keeps them short.
  void adopt(std::size_t cell, bool tracked);

  // Puts a cell in a slot. `column` is express(cell), and must not be 0 there.
  void exchange(std::size_t slot, std::size_t cell, const RationalVector& column,
                bool tracked = true);

  // Adopts every cell and expresses `totals` in them. It forgets each row that it is done with,
  // which saves much work, but leaves only cell_in() of any use.
  std::vector<Rational> solve_once(std::vector<Rational> totals);

  // How much of a slot each row's unit vector takes: one row of the inverse.
  RationalVector shares_of(std::size_t slot);

  std::optional<std::size_t> cell_in(std::size_t slot) const { return cells_[slot]; }

 private:
  std::optional<std::size_t> free_slot_for(const RationalVector& column) const;

  const Constraints& constraints_;
  std::vector<RationalVector> images_;  // of each row's unit vector
  std::vector<Indices> holders_;        // by slot: the rows whose images may meet it
  std::vector<std::optional<std::size_t>> cells_;
  Indices uses_;  // the cells that meet each row
};

// The element at an index, or nothing if it is 0.
const Rational* element_at(const RationalVector& vector, std::size_t index);

}  // namespace exactable
