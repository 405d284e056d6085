#include "permanent/nesting.h"

#include <algorithm>
#include <cmath>

#define LANE_KERNEL "permanent/nesting_kernel.h"
#include "numeric/lanes/each_level.h"

namespace exactable {
namespace {

struct PermutationFiller {
  const NestingPlan& plan;
  LaneLevel lanes;
  bool rejects;
  bool keeps_draws;
  std::vector<Batched<float>> unused = std::vector<Batched<float>>(plan.size);
  std::vector<Batched<std::int32_t>> owners = std::vector<Batched<std::int32_t>>(plan.size);

  void operator()(StreamKey key, Block& block) {
    LaneRandomState lanes_random(key);
    Random random(key.child(0));
    block.items.resize(keeps_draws ? block.size() * plan.size : 0);
    Batched<double> log_weights{};
    for (std::size_t first = 0; first < block.size(); first += kBatch) {
      for (auto& row : unused) row.fill(1);
      assign_deep_columns(random);
      LANE_FUNCTION(lanes, assign_columns)
      (plan, lanes_random, unused.data(), owners.data(), log_weights);
      for (std::size_t lane = 0; lane < kBatch && first + lane < block.size(); ++lane) {
        // Rounding could lift a weight just past the bound.
        double log_weight =
            std::isinf(log_weights[lane]) ? kDeadEnd : std::min(log_weights[lane], 0.0);
        if (rejects) log_weight = std::log(random.uniform()) < log_weight ? 0 : kDeadEnd;
        block.log_weights[first + lane] = log_weight;
        for (std::size_t j = 0; keeps_draws && log_weight != kDeadEnd && j < plan.size; ++j) {
          block.items[(first + lane) * plan.size + owners[j][lane]] =
              static_cast<std::int32_t>(plan.columns[j]);
        }
      }
    }
  }

  void assign_deep_columns(Random& random) {
    std::array<std::uint32_t, kBatch> nodes{};
    for (const DeepLayer& layer : plan.layers) {
      for (std::size_t lane = 0; lane < kBatch; ++lane) {
        const DeepLayer::Edge* edge = &layer.edges[layer.first[nodes[lane]]];
        const double target =
            random.uniform() * layer.edges[layer.first[nodes[lane] + 1] - 1].chance;
        while (edge->chance < target) ++edge;
        nodes[lane] = edge->to;
        if (edge->column < 0) continue;
        unused[layer.row][lane] = 0;
        owners[edge->column][lane] = static_cast<std::int32_t>(layer.row);
      }
    }
  }
};

}  // namespace

Sampler nesting_sampler(const NestingPlan& plan, LaneLevel lanes, const std::string& engine,
                        std::size_t block, bool keeps_draws) {
  const bool rejects = engine == "rejection";
  Sampler sampler;
  sampler.recipe = {
      engine, {static_cast<double>(block), static_cast<double>(plan.depth)}, keeps_draws};
  sampler.kind = DrawKind::kWeighted;
  sampler.grain = kBatch;
  sampler.work_per_draw = 15 + plan.work;
  sampler.rounding_error = 1e-7 * static_cast<double>(plan.size - plan.depth);
  sampler.make_filler = [=, &plan] { return PermutationFiller{plan, lanes, rejects, keeps_draws}; };
  return sampler;
}

}  // namespace exactable
