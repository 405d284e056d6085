#pragma once

// The record of how an answer was reached: each engine or proposal that was considered, in turn.

#include <cmath>
#include <string>
#include <utility>
#include <vector>

namespace exactable {

struct RouteStep {
  std::string engine;
  std::string proposal;
  std::string reason;
  double forecast = NAN;  // of the work for an effective draw
  double spent = NAN;     // on the sum or the run
  bool taken = false;
};

class Route {
 public:
  void leave(RouteStep step) { steps_.push_back(std::move(step)); }

  void take(RouteStep step) {
    step.taken = true;
    steps_.push_back(std::move(step));
  }

  // Leaves what was taken, as another engine is about to be.
  void turn_back(const std::string& reason) {
    for (RouteStep& step : steps_) {
      if (std::exchange(step.taken, false)) step.reason = reason;
    }
  }

  void append(const Route& later) {
    steps_.insert(steps_.end(), later.steps_.begin(), later.steps_.end());
  }

  const std::vector<RouteStep>& steps() const { return steps_; }

 private:
  std::vector<RouteStep> steps_;
};

}  // namespace exactable
