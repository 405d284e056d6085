#include <algorithm>
#include <cmath>
#include <utility>

#include "engines/exact/groups.h"
#include "engines/exact/margins.h"
#include "numeric/special.h"
#include "numeric/state_table.h"

namespace exactable {
namespace {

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

std::unique_ptr<TableSampler> grouped_sampler(const Fiber& fiber, Meter& meter) {
  return std::make_unique<GroupedSampler>(fiber, meter);
}

}  // namespace exactable
