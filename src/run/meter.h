#pragma once

// The limits of an exact computation. Work is in the units of budget.h.

#include <algorithm>
#include <string>
#include <utility>

#include "numeric/format.h"
#include "numeric/refusal.h"
#include "run/budget.h"
#include "run/checkpoint.h"

namespace exactable {

// Holds an exact computation to its limits on work and memory, and keeps it interruptible.
class Meter {
 public:
  // An attempt, which "auto" can abandon, gets far less than an exact answer that was demanded.
  // `way_out` ends the message of a refusal.
  Meter(const Budget& budget, bool attempt, std::string way_out)
      : attempt_(attempt),
        work_left_(budget.for_exact() * (attempt ? 1 : 1000)),
        memory_limit_(budget.memory > 0 ? budget.memory
                      : attempt         ? 6e8
                                        : 2e9),
        way_out_(std::move(way_out)),
        budget_(budget),
        seconds_spared_(attempt && std::isfinite(budget.deadline) ? budget.seconds_left() / 2 : 0) {
  }

  bool is_attempt() const { return attempt_; }

  void keep_share(double share) { work_left_ *= share; }

  // Refuses now if this much more work and memory would pass a limit.
  void expect(double work, double bytes = 0) const {
    if (held_ + bytes > memory_limit_) {
      throw Refusal("An exact answer needs more memory than its limit of " +
                    rounded(memory_limit_ / 1e6) + " MB. Raise `control$memory`, or " + way_out_);
    }
    if (work > work_left_) {
      throw Refusal("An exact answer needs more work than its limit. Raise `control$effort`, or " +
                    way_out_);
    }
  }

  void spend(double work, double bytes = 0) {
    work += 0.7 * bytes;  // fresh memory has to be mapped
    expect(work, bytes);
    work_left_ -= work;
    held_ += bytes;
    since_checkpoint_ += work;
    if (since_checkpoint_ < 1e6) return;
    since_checkpoint_ = 0;
    checkpoint();
    if (budget_.seconds_left() < seconds_spared_) {
      throw Refusal("An exact answer needs more time than `control$seconds`. Raise it, or " +
                    way_out_);
    }
  }

  void release(double bytes) { held_ -= bytes; }

 private:
  bool attempt_;
  double work_left_;
  double memory_limit_;
  double held_ = 0;
  double since_checkpoint_ = 0;
  std::string way_out_;
  Budget budget_;
  double seconds_spared_;  // for the sampler that follows a failed attempt
};

}  // namespace exactable
