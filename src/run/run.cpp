#include "run/run.h"

#include "run/runner.h"

namespace exactable {

std::vector<Block> blocks_for(const BlockRequest& request, const Sampler& sampler) {
  std::vector<Block> blocks(std::min(request.count, request.run.blocks() - request.first));
  run_blocks(blocks.size(), sampler.thread_safe ? request.threads : 1, [&]() -> BlockWorker {
    return [&, filler = sampler.make_filler()](std::uint64_t i) -> BlockMerge {
      request.run.fill(filler, request.first + i, blocks[i]);
      return [] { return false; };
    };
  });
  return blocks;
}

}  // namespace exactable
