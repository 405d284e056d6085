#pragma once

// Integers of any size, for counts that are reported with every digit.

#include <boost/multiprecision/cpp_int.hpp>
#include <cmath>

namespace exactable {

using BigInteger = boost::multiprecision::number<boost::multiprecision::cpp_int_backend<>,
                                                 boost::multiprecision::et_off>;

inline double log_of(const BigInteger& value) {
  if (value <= 0) return -INFINITY;
  const std::size_t spare = std::max<std::size_t>(msb(value), 64) - 64;
  return std::log((value >> spare).convert_to<double>()) +
         std::log(2.0) * static_cast<double>(spare);
}

}  // namespace exactable
