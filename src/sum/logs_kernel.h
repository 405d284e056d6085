// Logarithms of doubles, to about the last bit, by the method of the floats' log().

inline void take_logs(double* numbers, std::size_t count) {
  constexpr std::uint64_t kSqrtHalfBits = 0x3fe6a09e667f3bcd;
  constexpr std::uint64_t kOneBits = 0x3ff0000000000000;
  constexpr std::uint64_t kFraction = 0x000fffffffffffff;
  constexpr std::uint64_t kWholeBits = 0x4330000000000000;  // 2^52, whose fraction counts units
  for (std::size_t first = 0; first < count; first += kHalf) {
    const auto x = load<Doubles>(numbers + first);
    const Words shifted = same_bits<Words>(x) + (kOneBits - kSqrtHalfBits);
    const Doubles exponent = same_bits<Doubles>(shifted >> 52U | kWholeBits) - (0x1p52 + 1023);
    const auto mantissa = same_bits<Doubles>((shifted & kFraction) + kSqrtHalfBits);
    const Doubles s = (mantissa - 1) / (mantissa + 1);
    Doubles series{};
#pragma GCC unroll 10
    for (int odd = 19; odd > 0; odd -= 2) series = series * (s * s) + 2.0 / odd;
    const Doubles log = exponent * 0.6931471805599453 + s * series;
    store(numbers + first, x >= DBL_MIN ? log : Doubles{} + static_cast<double>(NAN));
  }
}
