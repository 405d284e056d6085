#pragma once

// Numbers as text, for messages to the user.

#include <array>
#include <cstdio>
#include <string>

namespace exactable {

// A number for a message.
inline std::string rounded(double value, int decimals = 0) {
  std::array<char, 32> text{};
  std::snprintf(text.data(), text.size(), value < 1e10 ? "%.*f" : "%.*e", decimals, value);
  return text.data();
}

}  // namespace exactable
