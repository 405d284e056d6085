#pragma once

// The one kind of error that is meant for users. R shows its message as it is.

#include <stdexcept>

namespace exactable {

// A request that cannot be served. The message is for the user: the cause, then the way out.
class Refusal : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace exactable
