#pragma once

// How long work is interrupted. A checkpoint is a call at which the host, such as R, or a run that
// has finished, can stop the work by throwing.

#include <atomic>
#include <functional>

namespace exactable {

// Long loops call this about once a millisecond. It throws if the work should stop.
void checkpoint();

// The draws of the current run, for a checkpoint that shows progress.
inline std::atomic<double> draws_so_far{0};

// While it lives, checkpoint() on this thread calls `check`.
class CheckpointScope {
 public:
  explicit CheckpointScope(std::function<void()> check);
  ~CheckpointScope();
  CheckpointScope(const CheckpointScope&) = delete;
  CheckpointScope& operator=(const CheckpointScope&) = delete;

 private:
  std::function<void()> check_;
  const std::function<void()>* outer_;
};

}  // namespace exactable
