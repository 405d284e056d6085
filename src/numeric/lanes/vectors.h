// The compiler's vector types at one width, and the few operations that they lack.

#define LANE_INLINE [[gnu::always_inline]] inline

constexpr std::size_t kLanes = LANE_COUNT;

using Floats [[gnu::vector_size(4 * kLanes)]] = float;
using Ints [[gnu::vector_size(4 * kLanes)]] = std::int32_t;
using Bits [[gnu::vector_size(4 * kLanes)]] = std::uint32_t;
using Mask = Ints;  // -1 where a comparison holds, else 0

// These hold half as many lanes.
constexpr std::size_t kHalf = kLanes / 2;
using Doubles [[gnu::vector_size(4 * kLanes)]] = double;
using Words [[gnu::vector_size(4 * kLanes)]] = std::uint64_t;
using HalfInts [[gnu::vector_size(2 * kLanes)]] = std::int32_t;

template <class Vector, class T>
LANE_INLINE Vector load(const T* from) {
  Vector lanes;
  std::memcpy(&lanes, from, sizeof lanes);
  return lanes;
}

template <class Vector, class T>
LANE_INLINE void store(T* to, Vector lanes) {
  std::memcpy(to, &lanes, sizeof lanes);
}

template <class To, class From>
LANE_INLINE To same_bits(From lanes) {
  return load<To>(&lanes);
}

LANE_INLINE Floats splat(float value) { return value - Floats{}; }
LANE_INLINE Ints splat(std::int32_t value) { return value - Ints{}; }
LANE_INLINE Floats to_floats(Ints x) { return __builtin_convertvector(x, Floats); }
LANE_INLINE Ints truncate(Floats x) { return __builtin_convertvector(x, Ints); }

// A NaN in `x` gives `limit`, so clamp() always lands in its range.
template <class Vector>
LANE_INLINE Vector min(Vector x, Vector limit) {
  return x < limit ? x : limit;
}
template <class Vector>
LANE_INLINE Vector max(Vector x, Vector limit) {
  return x > limit ? x : limit;
}
LANE_INLINE Floats clamp(Floats x, float low, float high) {
  return min(max(x, splat(low)), splat(high));
}
LANE_INLINE Floats abs(Floats x) { return same_bits<Floats>(same_bits<Ints>(x) & 0x7fffffff); }

// For |x| < 2^31.
LANE_INLINE Ints floor_to_ints(Floats x) {
  const Ints towards_zero = truncate(x);
  return to_floats(towards_zero) > x ? towards_zero - 1 : towards_zero;
}

LANE_INLINE Doubles counts_at(const std::int32_t* counts) {
  return __builtin_convertvector(load<HalfInts>(counts), Doubles);
}

// lanes_of() has a bit for each lane in which a mask holds.
#if LANE_COUNT == 16
LANE_INLINE std::uint32_t lanes_of(Mask mask) {
  return _mm512_movepi32_mask(same_bits<__m512i>(mask));
}
LANE_INLINE Floats sqrt(Floats x) { return _mm512_maskz_sqrt_ps(0xffff, x); }
#elif LANE_COUNT == 8
LANE_INLINE std::uint32_t lanes_of(Mask mask) {
  return _mm256_movemask_ps(same_bits<__m256>(mask));
}
LANE_INLINE Floats sqrt(Floats x) { return _mm256_sqrt_ps(x); }
#elif defined(__aarch64__)
LANE_INLINE std::uint32_t lanes_of(Mask mask) {
  return vaddvq_u32(same_bits<uint32x4_t>(mask & Ints{1, 2, 4, 8}));
}
LANE_INLINE Floats sqrt(Floats x) { return vsqrtq_f32(x); }
#else
LANE_INLINE std::uint32_t lanes_of(Mask mask) {
  mask &= Ints{1, 2, 4, 8};
  return mask[0] | mask[1] | mask[2] | mask[3];
}
LANE_INLINE Floats sqrt(Floats x) {
  return Floats{std::sqrt(x[0]), std::sqrt(x[1]), std::sqrt(x[2]), std::sqrt(x[3])};
}
#endif

LANE_INLINE bool any(Mask mask) { return lanes_of(mask) != 0; }
