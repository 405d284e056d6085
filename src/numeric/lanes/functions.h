// Elementary functions in lanes, to about the last bit of a float.

constexpr float kLog2 = 0.69314718F;

// atanh(s) / s - 1, by its series. The error is s^12 / 13.
LANE_INLINE Floats atanh_excess(Floats s) {
  const Floats s2 = s * s;
  const Floats s4 = s2 * s2;
  return s2 * ((1.0F / 3 + s2 * (1.0F / 5)) + s4 * (1.0F / 7 + s2 * (1.0F / 9) + s4 * (1.0F / 11)));
}

// Splits a positive normal x into mantissa * 2^exponent, with the mantissa within sqrt(2) of 1.
LANE_INLINE Floats split_exponent(Floats x, Ints& exponent) {
  constexpr std::int32_t kSqrtHalfBits = 0x3f3504f3;
  const Ints shifted = same_bits<Ints>(x) - kSqrtHalfBits;
  exponent = shifted >> 23;
  return same_bits<Floats>((shifted & 0x007fffff) + kSqrtHalfBits);
}

// For positive normal x.
LANE_INLINE Floats log(Floats x) {
  Ints exponent;
  const Floats mantissa = split_exponent(x, exponent);
  const Floats s = (mantissa - 1.0F) / (mantissa + 1.0F);
  return to_floats(exponent) * kLog2 + 2.0F * s * (1.0F + atanh_excess(s));
}

// Saturates at |x| = 80, short of overflow and of subnormal numbers.
LANE_INLINE Floats exp(Floats x) {
  constexpr float kLog2Head = 0.693359375F;  // few enough bits that its multiples are exact
  constexpr float kLog2Rest = -2.12194440e-4F;
  x = clamp(x, -80, 80);
  const Ints biased_exponent = truncate(x * (1 / kLog2) + 127.5F);
  const Floats exponent = to_floats(biased_exponent - 127);
  const Floats r = x - exponent * kLog2Head - exponent * kLog2Rest;
  const Floats r2 = r * r;
  const Floats high = (1.0F / 24 + r * (1.0F / 120)) + r2 * (1.0F / 720 + r * (1.0F / 5040));
  const Floats series = (1.0F + r) + r2 * ((0.5F + r * (1.0F / 6)) + r2 * high);
  return series * same_bits<Floats>(biased_exponent << 23);
}

// The logarithm of a product of many positive factors, which takes one log and cannot underflow.
struct LogProduct {
  Floats mantissa;
  Ints exponent;
};

LANE_INLINE LogProduct empty_product() { return {splat(1.0F), Ints{}}; }

LANE_INLINE void multiply(LogProduct& product, Floats factor) {
  Ints exponent;
  product.mantissa = split_exponent(product.mantissa * factor, exponent);
  product.exponent += exponent;
}

LANE_INLINE void multiply_by_exp(LogProduct& product, Floats x) {
  const Ints whole = truncate(clamp(x, -1e6F, 1e6F) * (1 / kLog2));
  product.exponent += whole;
  multiply(product, exp(x - to_floats(whole) * kLog2));
}

// A dead end gets +Inf, so that dividing by its chance gives it weight 0.
LANE_INLINE void store_log_chances(double* to, const LogProduct& product, Mask alive) {
  const Floats fraction = alive ? log(product.mantissa) : splat(INFINITY);
  for (std::size_t lane = 0; lane < kLanes; ++lane) {
    to[lane] = product.exponent[lane] * 0.6931471805599453 + fraction[lane];
  }
}
