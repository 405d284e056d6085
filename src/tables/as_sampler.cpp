#include "tables/as_sampler.h"

#include <algorithm>
#include <memory>

#include "core/checkpoint.h"
#include "core/collect.h"

namespace exactable {
namespace {

void fill_block(TableStream& stream, TableBatch& batch, const TableOutput& output, Block& block) {
  const std::size_t cells = batch.cells.size();
  block.values.resize(output.statistic != nullptr ? block.size() : 0);
  block.items.resize(output.keep_tables ? block.size() * cells : 0);
  Batched<double> values{};
  for (std::size_t first = 0; first < block.size(); first += kBatch) {
    const std::size_t count = batch.size = std::min(kBatch, block.size() - first);
    if (first % (16 * kBatch) == kBatch) checkpoint();
    stream.draw(batch);
    std::copy_n(batch.log_weights.begin(), count, &block.log_weights[first]);
    if (output.statistic != nullptr) {
      output.statistic->evaluate(batch, values);
      std::copy_n(values.begin(), count, &block.values[first]);
    }
    for (std::size_t lane = 0; output.keep_tables && lane < count; ++lane) {
      batch.copy_table(lane, &block.items[(first + lane) * cells]);
    }
  }
}

}  // namespace

Sampler as_sampler(const TableSampler& tables, std::size_t cells, TableOutput output) {
  Sampler sampler;
  sampler.kind = tables.kind();
  sampler.arm_length = tables.arm_length();
  sampler.doubt = tables.doubt();
  sampler.work_per_draw = 5 + tables.work_per_table();
  if (output.keep_tables) sampler.work_per_draw += static_cast<double>(cells);
  if (output.statistic != nullptr) {
    sampler.work_per_draw += output.statistic->work_per_table;
    sampler.thread_safe = output.statistic->thread_safe;
  }
  sampler.make_filler = [&tables, cells, output]() -> BlockFiller {
    return [stream = std::shared_ptr(tables.stream()), batch = TableBatch(cells), output](
               StreamKey key, Block& block) mutable {
      stream->restart(key);
      fill_block(*stream, batch, output, block);
    };
  };
  return sampler;
}

Witness witness_of(const TableSampler& tables, const TableProblem& problem,
                   const Statistic& statistic) {
  TableBatch batch(*problem.fiber.observed);
  const bool chain = tables.kind() == DrawKind::kChain;
  const std::unique_ptr<TableStream> stream = chain ? tables.companions() : tables.stream();
  stream->restart(problem.run.key.child(kWitnessStream));
  stream->weigh(batch);
  Witness witness{batch.log_weights[0], {}};
  if (chain) {
    Block block{std::vector<double>(tables.arm_length() - 1), {}, {}};
    fill_block(*stream, batch, {&statistic}, block);
    witness.companions = std::move(block.values);
  }
  return witness;
}

Table any_table(const TableSampler& tables, const TableProblem& problem) {
  Table table(problem.fiber.cells());
  double log_weight = 0;
  RunSettings settings = problem.run;
  settings.key = settings.key.child(kStartStream);
  collect(as_sampler(tables, table.size(), {nullptr, true}), settings,
          {1, table.size(), table.data(), &log_weight});
  return table;
}

}  // namespace exactable
