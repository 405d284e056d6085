#include "engines/exact/path_sampler.h"

#include <algorithm>
#include <numeric>

#include "engines/exact/fiber_network.h"

namespace exactable {
namespace {

class PathStream final : public TableStream {
 public:
  explicit PathStream(const FiberNetwork& tables) : tables_(tables), table_(tables.origin()) {}

  void restart(StreamKey key) override { random_ = Random(key); }

  void draw(TableBatch& batch) override {
    for (std::size_t lane = 0; lane < batch.size; ++lane) {
      std::size_t node = 0;
      for (std::size_t index = 0; index < tables_.layers().size(); ++index) {
        const Layer& layer = tables_.layers()[index];
        const auto first = layer.chance.begin() + layer.first[node];
        const auto end = layer.chance.begin() + layer.first[node + 1];
        const auto edge = static_cast<std::size_t>(
            std::lower_bound(first, end, random_.uniform() * *(end - 1)) - layer.chance.begin());
        tables_.each_count(index, node, edge, [&](auto cell, auto count) { table_[cell] = count; });
        node = layer.to[edge];
      }
      batch.set_table(lane, table_);
    }
  }

 private:
  const FiberNetwork& tables_;
  Table table_;
  Random random_;
};

class PathSampler final : public TableSampler {
 public:
  PathSampler(const TableProblem& problem, Meter& meter) : tables_(problem, meter) {
    tables_.weigh(problem, meter);
    // From here on, a node's chances are cumulative.
    for (Layer& layer : tables_.network().layers) {
      for (std::size_t node = 0; node < layer.nodes(); ++node) {
        const auto first = layer.chance.begin() + layer.first[node];
        std::partial_sum(first, layer.chance.begin() + layer.first[node + 1], first);
      }
    }
  }

  DrawKind kind() const override { return DrawKind::kExact; }
  double work_per_table() const override { return 25.0 * tables_.layers().size(); }
  std::unique_ptr<TableStream> stream() const override {
    return std::make_unique<PathStream>(tables_);
  }

 private:
  FiberNetwork tables_;
};

}  // namespace

std::unique_ptr<TableSampler> path_sampler(const TableProblem& problem, Meter& meter) {
  return std::make_unique<PathSampler>(problem, meter);
}

}  // namespace exactable
