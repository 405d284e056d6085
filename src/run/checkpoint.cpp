#include "run/checkpoint.h"

#include <utility>

namespace exactable {
namespace {

thread_local const std::function<void()>* current_check = nullptr;

}  // namespace

void checkpoint() {
  if (current_check != nullptr) (*current_check)();
}

CheckpointScope::CheckpointScope(std::function<void()> check)
    : check_(std::move(check)), outer_(std::exchange(current_check, &check_)) {}

CheckpointScope::~CheckpointScope() { current_check = outer_; }

}  // namespace exactable
