#pragma once

// Moves of a 0/1 matrix that keep its margins. An alternating cycle goes from a 1 along its column
// to a 0, from there along its row to a 1, and so on back to the start. Flipping it keeps every
// sum. Two matrices with the same margins differ by such cycles, whatever their structural zeros,
// so these moves connect every fiber.

#include <cstdint>
#include <vector>

#include "engines/problem.h"
#include "numeric/random.h"

namespace exactable {

// Proposes cycles in one matrix, each as likely as its reverse will be once it is flipped.
class Cycles {
 public:
  explicit Cycles(const TableProblem& problem);

  void start(const Table& table);

  // The cycle through two random 1s. It leaves `move` empty if there is none.
  void swap(Random& random, Move& move) const;

  // Walks at random until it meets its own path, and keeps the cycle that this closes.
  void walk(Random& random, Move& move);

  // Takes note of a move that either of those proposed.
  void flip(const Move& move);

 private:
  static constexpr std::uint32_t kNowhere = UINT32_MAX;

  std::size_t rows_;
  Indices movable_;                    // the cells that the margins leave free
  std::vector<std::uint32_t> ones_;    // among those, row by row
  std::vector<std::uint32_t> zeros_;   // and column by column
  Indices row_ends_;                   // in `ones_`
  Indices column_ends_;                // in `zeros_`
  std::vector<std::uint32_t> places_;  // of each cell in its list
  std::vector<std::uint32_t> met_;     // for each row and then column, when a walk met it
};

}  // namespace exactable
