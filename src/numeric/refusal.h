#pragma once

#include <stdexcept>

namespace exactable {

// A request that cannot be served. The message is for the user: the cause, then the way out.
class Refusal : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace exactable
