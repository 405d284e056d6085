#pragma once

// A fiber's moves, offered one by one to a walker that decides whether to make them.

#include <memory>

#include "engines/chains/moves.h"

namespace exactable {

class MoveStream {
 public:
  virtual ~MoveStream() = default;

  // It follows that table from then on.
  virtual void start(const Table& table) = 0;

  // It may be empty, or take a cell below 0.
  virtual Span<CellChange> next(Random& random) = 0;

  // The last move has been made.
  virtual void accept() {}

  double odds_of_reverse = 1;  // the chance of then proposing the last move's reverse, over its own
  double work = 0;             // of making moves, so far
};

// What the streams of all the walkers on a problem share.
struct MoveKind {
  std::function<std::unique_ptr<MoveStream>(double)> make;  // given the steps of a sweep
  bool connects = false;  // whether a theorem says that the moves reach every table
};

MoveKind moves_for(const TableProblem& problem);

}  // namespace exactable
