#pragma once

// Included first, this gives Linux the integers of a Mac. There an int64_t is a long long while a
// size_t is an unsigned long, so std::min() of a uint64_t and a size_t does not compile.

// NOLINTBEGIN(bugprone-reserved-identifier): glibc's guards on its own definitions
#define _BITS_STDINT_INTN_H 1
#define _BITS_STDINT_UINTN_H 1
// NOLINTEND(bugprone-reserved-identifier)

using int8_t = signed char;
using int16_t = short;
using int32_t = int;
using int64_t = long long;
using uint8_t = unsigned char;
using uint16_t = unsigned short;
using uint32_t = unsigned int;
using uint64_t = unsigned long long;
