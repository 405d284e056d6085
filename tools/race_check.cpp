// Runs the threaded core without R, for the thread sanitizer. See tools/sanitize.sh.

#include <cstdio>

#include "estimate/collect.h"
#include "estimate/distribution.h"
#include "estimate/p_value.h"
#include "numeric/refusal.h"
#include "plan/budget.h"

int main() {
  using namespace exactable;
  Sampler sampler;
  sampler.kind = DrawKind::kWeighted;
  sampler.work_per_draw = 2000;
  sampler.make_filler = [] {
    return [](StreamKey key, Block& block) {
      Random random(key);
      block.values.resize(block.size());
      for (std::size_t i = 0; i < block.size(); ++i) {
        block.values[i] = random.uniform();
        block.log_weights[i] = random.uniform();
      }
    };
  };
  const auto run = [&](std::size_t threads) {
    RunSettings settings;
    settings.threads = threads;
    settings.budget = budget_for(1);
    std::vector<double> values(5000);
    const auto keep = [&](const Block& block, std::size_t position, std::size_t place) {
      values[place] = block.values[position];
    };
    collect(sampler, settings, {values.size(), keep});
    values.push_back(simulate_p_value(sampler, settings, {0.5, {}}, {}).estimate);
    values.push_back(simulate_distribution(sampler, settings, {}, 0.002).atoms.front().weight);
    return values;
  };
  const bool repeats = run(1) == run(6);

  bool interrupted = false;
  try {
    const CheckpointScope scope([calls = 0]() mutable {
      if (++calls == 3) throw Refusal("interrupted");
    });
    run(6);
  } catch (const Refusal&) {
    interrupted = true;
  }
  std::puts(repeats && interrupted ? "ok" : "failed");
  return repeats && interrupted ? 0 : 1;
}
