#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>
#include <utility>

#include "core/special.h"
#include "core/state_table.h"
#include "tables/exact/margins.h"

namespace exactable {
namespace {

// The number of sorted vectors below the sorted sums, which bounds the number of states.
double most_states(const Table& sums) {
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

// Rows of Pascal's triangle, each computed as far as it is asked for.
template <class Number>
class Binomials {
 public:
  const Number& operator()(std::size_t n, std::size_t k) {
    if (rows_.size() <= n) rows_.resize(n + 1, {Number(1)});
    std::vector<Number>& row = rows_[n];
    k = std::min(k, n - k);
    while (row.size() <= k) row.push_back(row.back() * (n + 1 - row.size()) / row.size());
    return row[k];
  }

 private:
  std::vector<std::vector<Number>> rows_;
};

class GroupedSampler final : public TableSampler {
 public:
  GroupedSampler(const Fiber& fiber, Meter& meter) : groups_(fiber, meter) {
    const std::size_t columns = groups_.columns.sums.size();
    stages_.assign(columns + 1, StateTable(groups_.start.size()));
    stages_[0].number_of(groups_.start.data());
    for (std::size_t j = 0; j < columns; ++j) {
      double ways = 0;
      StateTable& next = stages_[j + 1];
      for (std::size_t node = 0; node < stages_[j].size(); ++node) {
        groups_.each_way(stages_[j][node], j,
                         [&](const Groups::Descents&, const std::int32_t* state) {
                           const std::size_t known = next.size();
                           next.number_of(state);
                           meter.spend(2 * next.work_per_lookup() + 30,
                                       next.size() > known ? next.bytes_per_state() + 8 : 0);
                           ++ways;
                         });
      }
      work_ += 200 + 30 * ways / static_cast<double>(stages_[j].size());
    }
    for (std::size_t n = 0; n <= groups_.rows.sums.size(); ++n)
      log_factorials_.push_back(log_factorial(n));

    log_counts_.resize(columns + 1, {0.0});
    for (std::size_t j = columns; j-- > 0;) {
      log_counts_[j].assign(stages_[j].size(), kDeadEnd);
      std::vector<double> terms;
      for (std::size_t node = 0; node < stages_[j].size(); ++node) {
        if (node % 256 == 0) checkpoint();
        terms.clear();
        each_way(node, j,
                 [&](const auto&, std::size_t, double log_ways) { terms.push_back(log_ways); });
        log_counts_[j][node] = log_sum_exp(terms);
      }
    }
  }

  DrawKind kind() const override { return DrawKind::kExact; }
  double work_per_table() const override { return work_; }
  std::unique_ptr<TableStream> stream() const override { return std::make_unique<Stream>(*this); }

 private:
  // Calls visit(descents, next node, log of the number of tables that go that way).
  template <class Visit>
  void each_way(std::size_t node, std::size_t j, Visit visit) const {
    groups_.each_way(stages_[j][node], j,
                     [&](const Groups::Descents& descents, const std::int32_t* state) {
                       const std::size_t next = stages_[j + 1].find(state);
                       double log_ways = log_counts_[j + 1][next];
                       for (const Groups::Descent& d : descents) {
                         log_ways += log_factorials_[d.among] - log_factorials_[d.moved] -
                                     log_factorials_[d.among - d.moved];
                       }
                       if (log_ways != kDeadEnd) visit(descents, next, log_ways);
                     });
  }

  class Stream final : public TableStream {
   public:
    explicit Stream(const GroupedSampler& sampler) : sampler_(sampler) {}

    void restart(StreamKey key) override { random_ = Random(key); }

    void draw(TableBatch& batch) override {
      const Groups& groups = sampler_.groups_;
      for (std::size_t lane = 0; lane < batch.size; ++lane) {
        Table table(batch.packed() ? batch.bits.rows() * batch.bits.columns() : batch.cells.size());
        std::vector<Indices> members(groups.start.size());  // each group's rows, by offset
        for (std::size_t i = 0; i < groups.rows.sums.size(); ++i) {
          members[groups.rows.sums[i] - 1].push_back(groups.rows.offsets[i]);
        }
        std::size_t node = 0;
        for (std::size_t j = 0; j < groups.columns.sums.size(); ++j) {
          Groups::Descents descents = choose(node, j);
          // In a 0/1 table no row moves twice, so the groups go from the bottom up.
          if (groups.binary()) std::reverse(descents.begin(), descents.end());
          for (const Groups::Descent& descent : descents) {
            Indices& group = members[descent.level];
            for (std::int32_t moved = 0; moved < descent.moved; ++moved) {
              std::swap(group[random_.below(group.size())], group.back());
              ++table[group.back() + groups.columns.offsets[j]];
              if (descent.level > 0) members[descent.level - 1].push_back(group.back());
              group.pop_back();
            }
          }
        }
        batch.set_table(lane, table);
      }
    }

   private:
    Groups::Descents choose(std::size_t& node, std::size_t j) {
      const double log_count = sampler_.log_counts_[j][node];
      double rest = random_.uniform();
      Groups::Descents chosen;
      sampler_.each_way(node, j,
                        [&](const Groups::Descents& descents, std::size_t next, double log_ways) {
                          if (rest < 0) return;
                          rest -= std::exp(log_ways - log_count);
                          chosen = descents;
                          node = next;
                        });
      return chosen;
    }

    const GroupedSampler& sampler_;
    Random random_;
  };

  Groups groups_;
  std::vector<StateTable> stages_;
  std::vector<std::vector<double>> log_counts_;  // of the ways to finish from each state
  std::vector<double> log_factorials_;
  double work_ = 0;
};

}  // namespace

BigInteger count_by_groups(const Fiber& fiber, Meter& meter) {
  const Groups groups(fiber, meter);
  StateTable states(groups.start.size());
  states.number_of(groups.start.data());
  std::vector<BigInteger> counts{1};
  Binomials<BigInteger> choose;
  BigInteger ways;
  BigInteger product;
  double held = 0;
  for (std::size_t j = 0; j < groups.columns.sums.size(); ++j) {
    StateTable next(states.width());
    std::vector<BigInteger> next_counts;
    const double limbs = 2.0 + counts.front().backend().size();
    const double bytes = next.bytes_per_state() + 64 + 16 * limbs;
    for (std::size_t node = 0; node < states.size(); ++node) {
      groups.each_way(states[node], j,
                      [&](const Groups::Descents& descents, const std::int32_t* state) {
                        ways = 1;
                        for (const Groups::Descent& descent : descents)
                          ways *= choose(descent.among, descent.moved);
                        const std::size_t target = next.number_of(state);
                        meter.spend(40 + next.work_per_lookup() + 3 * limbs,
                                    target == next_counts.size() ? bytes : 0);
                        if (target == next_counts.size()) next_counts.emplace_back();
                        next_counts[target] += multiply(product, counts[node], ways);
                      });
    }
    meter.release(std::exchange(held, bytes * static_cast<double>(next.size())));
    states = std::move(next);
    counts = std::move(next_counts);
  }
  return counts.front();
}

std::unique_ptr<TableSampler> grouped_sampler(const Fiber& fiber, Meter& meter) {
  return std::make_unique<GroupedSampler>(fiber, meter);
}

}  // namespace exactable
