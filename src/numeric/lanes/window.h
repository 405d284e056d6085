// A law on the integers near a centre of mass 1, and draws from it by inversion.

constexpr std::int32_t kMaxWindow = 72;

struct Window {
  Floats above[kMaxWindow];  // above[j] is the mass at centre + j + 1
  Floats below[kMaxWindow];
  Floats total_above;
  Floats total_below;
  std::int32_t width;
};

LANE_INLINE void clear(Window& window) {
  window.total_above = window.total_below = Floats{};
  window.width = 0;
}

LANE_INLINE void widen(Window& window, Floats above, Floats below) {
  window.above[window.width] = above;
  window.below[window.width] = below;
  window.total_above += above;
  window.total_below += below;
  ++window.width;
}

LANE_INLINE Floats total_mass(const Window& window) {
  return window.total_above + window.total_below + 1.0F;
}

// Multiplies the masses from place `first` outwards.
LANE_INLINE void scale_from(Window& window, std::int32_t first, Floats factor) {
  const std::int32_t width = window.width;
  clear(window);
  for (std::int32_t j = 0; j < width; ++j) {
    const Floats by = j < first ? splat(1.0F) : factor;
    widen(window, window.above[j] * by, window.below[j] * by);
  }
}

// Sums run from the outside in, so that small tail masses are not lost to rounding.
LANE_INLINE Ints draw_offset(const Window& window, Bits bits) {
  const Floats total = total_mass(window);
  const Floats from_top = to_unit(~bits) * total;
  const Mask is_above = from_top < window.total_above;
  const Floats target = is_above ? from_top : to_unit(bits) * total;
  Floats tail{};
  Ints distance{};
  for (std::int32_t j = window.width - 1; j >= 0; --j) {
    tail += is_above ? window.above[j] : window.below[j];
    distance = tail > target ? distance + 1 : distance;
  }
  return is_above ? distance : -distance;
}

// For |offset| <= width.
LANE_INLINE Floats mass_at(const Window& window, Ints offset) {
  Floats mass = splat(1.0F);
  for (std::int32_t j = 0; j < window.width; ++j) {
    mass = offset > j ? window.above[j] : mass;
    mass = offset < -j ? window.below[j] : mass;
  }
  return mass;
}
