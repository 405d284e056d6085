#include "engines/chains/cycles.h"

#include <numeric>
#include <utility>

namespace exactable {

Cycles::Cycles(const TableProblem& problem)
    : rows_(problem.fiber.hierarchy->dim[0]),
      row_ends_(rows_ + 1),
      column_ends_(problem.fiber.hierarchy->dim[1] + 1),
      places_(problem.fiber.cells(), kNowhere),
      met_(rows_ + problem.fiber.hierarchy->dim[1], kNowhere) {
  for (const std::size_t cell : problem.fit.support) {
    if (problem.fit.means[cell] != 1) movable_.push_back(cell);
  }
}

void Cycles::start(const Table& table) {
  std::fill(row_ends_.begin(), row_ends_.end(), 0);
  std::fill(column_ends_.begin(), column_ends_.end(), 0);
  for (const std::size_t cell : movable_) {
    ++(table[cell] != 0 ? row_ends_[cell % rows_ + 1] : column_ends_[cell / rows_ + 1]);
  }
  std::partial_sum(row_ends_.begin(), row_ends_.end(), row_ends_.begin());
  std::partial_sum(column_ends_.begin(), column_ends_.end(), column_ends_.begin());
  ones_.resize(row_ends_.back());
  zeros_.resize(column_ends_.back());
  Indices next_one = row_ends_;
  Indices next_zero = column_ends_;
  for (const std::size_t cell : movable_) {
    const std::size_t place =
        table[cell] != 0 ? next_one[cell % rows_]++ : next_zero[cell / rows_]++;
    places_[cell] = static_cast<std::uint32_t>(place);
    (table[cell] != 0 ? ones_ : zeros_)[place] = static_cast<std::uint32_t>(cell);
  }
}

void Cycles::swap(Random& random, Move& move) const {
  const std::uint32_t one = ones_[random.below(ones_.size())];
  const std::uint32_t other = ones_[random.below(ones_.size())];
  const auto rows = static_cast<std::uint32_t>(rows_);
  const std::uint32_t shift = other % rows - one % rows;  // may wrap, as a negative number would
  const auto is_zero = [this](std::uint32_t cell) {
    return places_[cell] < zeros_.size() && zeros_[places_[cell]] == cell;
  };
  move.clear();
  if (is_zero(one + shift) && is_zero(other - shift)) {
    move = {{one, -1}, {one + shift, 1}, {other, -1}, {other - shift, 1}};
  }
}

// Each row keeps its number of 1s, and each column its number of 0s. So the walk that takes the
// same way to the cycle, and then goes round it backwards, is just as likely.
void Cycles::walk(Random& random, Move& move) {
  const auto rows = static_cast<std::uint32_t>(rows_);
  const auto line_after = [rows](const CellChange& change) {
    const auto cell = static_cast<std::uint32_t>(change.cell);
    return change.amount < 0 ? rows + cell / rows : cell % rows;
  };
  const auto among = [&random](const Indices& ends, std::size_t i) {
    return ends[i] + random.below(ends[i + 1] - ends[i]);
  };
  move.clear();
  const std::uint32_t first = ones_[random.below(ones_.size())] % rows;
  std::uint32_t line = first;
  for (; met_[line] == kNowhere; line = line_after(move.back())) {
    met_[line] = static_cast<std::uint32_t>(move.size());
    move.push_back(line < rows ? CellChange{ones_[among(row_ends_, line)], -1}
                               : CellChange{zeros_[among(column_ends_, line - rows)], 1});
  }
  const std::uint32_t approach = met_[line];
  met_[first] = kNowhere;
  for (const CellChange& change : move) met_[line_after(change)] = kNowhere;
  move.erase(move.begin(), move.begin() + approach);
}

// Each cell takes the place of the next, which is in its row if it turns 1, or else in its column.
void Cycles::flip(const Move& move) {
  const std::uint32_t first_place = places_[move.front().cell];
  for (std::size_t i = 0; i < move.size(); ++i) {
    const std::uint32_t place = i + 1 < move.size() ? places_[move[i + 1].cell] : first_place;
    places_[move[i].cell] = place;
    (move[i].amount > 0 ? ones_ : zeros_)[place] = static_cast<std::uint32_t>(move[i].cell);
  }
}

}  // namespace exactable
