#include "run/runner.h"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <exception>
#include <map>
#include <mutex>
#include <optional>
#include <system_error>
#include <thread>
#include <utility>
#include <vector>

#include "numeric/refusal.h"
#include "run/checkpoint.h"

namespace exactable {
namespace {

// Unwinds a helper thread whose block is no longer wanted.
struct Abandoned {};

class BlockQueue {
 public:
  BlockQueue(std::uint64_t blocks, std::size_t threads) : blocks_(blocks), lead_(8 * threads) {}

  void work(const BlockWorker& worker) {
    while (const std::optional<std::uint64_t> block = claim()) deliver(*block, worker(*block));
  }

  // A failure after the run has stopped is that of a block that nobody wants, unless it is
  // `urgent`.
  void stop(std::exception_ptr failure, bool urgent) {
    const std::lock_guard<std::mutex> lock(mutex_);
    if (!stopped_ || urgent) failure_ = std::move(failure);
    stopped_ = true;
    progressed_.notify_all();
  }

  bool stopped() const { return stopped_; }

  void rethrow_failure() const {
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  // Waits while it is too far ahead of the merges, which bounds the memory held by early blocks.
  std::optional<std::uint64_t> claim() {
    for (;;) {
      checkpoint();
      std::unique_lock<std::mutex> lock(mutex_);
      if (stopped_) return std::nullopt;
      if (claimed_ < std::min(blocks_, merged_ + lead_)) return claimed_++;
      progressed_.wait_for(lock, std::chrono::milliseconds(20));
    }
  }

  void deliver(std::uint64_t block, BlockMerge merge) {
    const std::lock_guard<std::mutex> lock(mutex_);
    waiting_.emplace(block, std::move(merge));
    while (!stopped_ && !waiting_.empty() && waiting_.begin()->first == merged_) {
      const bool enough = waiting_.extract(waiting_.begin()).mapped()();
      stopped_ = ++merged_ == blocks_ || enough;
    }
    progressed_.notify_all();
  }

  const std::uint64_t blocks_;
  const std::uint64_t lead_;
  std::uint64_t claimed_ = 0;
  std::uint64_t merged_ = 0;
  std::map<std::uint64_t, BlockMerge> waiting_;
  std::atomic<bool> stopped_ = false;
  std::exception_ptr failure_;
  std::mutex mutex_;
  std::condition_variable progressed_;
};

// The host raises an interrupt or a time limit once, on the caller's thread, so it must get
// through.
void take_part(BlockQueue& queue, const std::function<BlockWorker()>& make_worker, bool is_caller) {
  try {
    queue.work(make_worker());
  } catch (const Refusal&) {
    queue.stop(std::current_exception(), false);
  } catch (...) {
    queue.stop(std::current_exception(), is_caller);
  }
}

void help(BlockQueue& queue, const std::function<BlockWorker()>& make_worker) {
  const CheckpointScope scope([&queue] {
    if (queue.stopped()) throw Abandoned{};
  });
  take_part(queue, make_worker, false);
}

}  // namespace

void run_blocks(std::uint64_t blocks, std::size_t threads,
                const std::function<BlockWorker()>& make_worker) {
  if (blocks == 0) return;
  threads = std::clamp<std::uint64_t>(threads, 1, blocks);
  BlockQueue queue(blocks, threads);
  std::vector<std::thread> helpers;
  helpers.reserve(threads - 1);
  try {
    while (helpers.size() + 1 < threads) helpers.emplace_back([&] { help(queue, make_worker); });
  } catch (const std::system_error&) {
    // The system grants no more threads. Fewer give the same result.
  }
  take_part(queue, make_worker, true);
  for (std::thread& helper : helpers) helper.join();
  queue.rethrow_failure();
}

}  // namespace exactable
