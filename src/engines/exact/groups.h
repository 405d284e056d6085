#pragma once

// The states of Miller and Harrison's (2013) recursion. Rows that have the same sum left are
// interchangeable, so they form a group, and only the groups' sizes matter.

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include "fiber/fiber.h"
#include "run/meter.h"

namespace exactable {

// The number of sorted vectors below the sorted sums, which bounds the number of states.
inline double most_states(const Table& sums) {
  Table sorted = sums;
  std::sort(sorted.begin(), sorted.end());
  if (1.0 * sorted.back() * sorted.size() > 1e8) return INFINITY;
  std::vector<double> ending_at{1};
  for (const std::int32_t sum : sorted) {
    ending_at.resize(sum + 1);
    std::partial_sum(ending_at.begin(), ending_at.end(), ending_at.begin());
  }
  return std::accumulate(ending_at.begin(), ending_at.end(), 0.0);
}

// A state's element v - 1 is the number of rows with v left. A column moves some rows of each
// group down by one, from the top group down. In an integer table, those may then move again.
class Groups {
 public:
  Groups(const Fiber& fiber, Meter& meter) : binary_(fiber.binary) {
    const bool turned = most_states(fiber.margin(1)) < most_states(fiber.margin(0));
    rows = fiber.lines(turned ? 1 : 0);
    columns = fiber.lines(turned ? 0 : 1);
    if (rows.sums.empty()) return;
    // Columns reach only some totals, and the Gale-Ryser condition rules out many states.
    const double total = std::accumulate(rows.sums.begin(), rows.sums.end(), 0.0);
    const double states = most_states(rows.sums) * columns.sums.size() / total;
    meter.expect(states * (meter.is_attempt() ? 3 : 1) * std::min<double>(rows.sums.front(), 20));
    start.resize(rows.sums.front());
    for (const std::int32_t sum : rows.sums) ++start[sum - 1];
  }

  struct Descent {
    std::int32_t level;  // the index of the group in the state
    std::int32_t among;
    std::int32_t moved;
  };
  using Descents = std::vector<Descent>;

  // Calls visit(descents, next state) for each way to take a column from a state.
  template <class Visit>
  void each_way(const std::int32_t* state, std::size_t column, Visit visit) const {
    Search<Visit> search{*this,
                         state,
                         Table(state, state + start.size()),
                         Table(start.size() + 1),
                         {},
                         static_cast<std::int32_t>(columns.sums.size() - column - 1),
                         visit};
    for (std::size_t level = 0; level < start.size(); ++level) {
      search.room[level + 1] =
          search.room[level] + state[level] * (binary_ ? 1 : static_cast<std::int32_t>(level + 1));
    }
    search.descend(static_cast<std::int32_t>(start.size()) - 1, columns.sums[column], 0);
  }

  bool binary() const { return binary_; }

  Lines rows;
  Lines columns;
  Table start;

 private:
  template <class Visit>
  struct Search {
    const Groups& groups;
    const std::int32_t* state;
    Table next;
    Table room;  // what the groups below each level can take
    Descents descents;
    std::int32_t later_columns;
    Visit& visit;

    void descend(std::int32_t level, std::int32_t wanted, std::int32_t arrived) {
      const bool binary = groups.binary_;
      if (binary) arrived = 0;
      while (level >= 0 && state[level] + arrived == 0) --level;
      if (level < 0 || (wanted == 0 && (!binary || level < later_columns))) {
        if (wanted == 0) visit(descents, next.data());
        return;
      }
      const std::int32_t among = state[level] + arrived;
      const std::int32_t each = binary ? 1 : level + 1;
      const std::int32_t least =
          binary && level >= later_columns ? among : (wanted - room[level] + each - 1) / each;
      for (std::int32_t moved = std::max(least, 0); moved <= std::min(among, wanted); ++moved) {
        if (moved > 0) descents.push_back({level, among, moved});
        next[level] -= moved;
        if (level > 0) next[level - 1] += moved;
        descend(level - 1, wanted - moved, moved);
        next[level] += moved;
        if (level > 0) next[level - 1] -= moved;
        if (moved > 0) descents.pop_back();
      }
    }
  };

  bool binary_;
};

}  // namespace exactable
