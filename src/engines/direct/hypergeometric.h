// Hypergeometric draws, with different parameters in each lane.

// The most likely 2 x 2 table (a b; c d) with the given margins. The draw is a + offset, which has
// mass proportional to 1 / ((a + offset)! (b - offset)! (c - offset)! (d + offset)!).
struct ModalTable {
  Ints mode;
  Floats a, b, c, d;
  Floats mean_offset;
  Floats variance;
};

// The urn holds successes * urn_scale and failures * urn_scale balls. In doubles, because counts
// past 2^24 would round in floats.
LANE_INLINE ModalTable modal_table(Ints draws, Ints successes, Ints failures, double urn_scale) {
  using Wide [[gnu::vector_size(8 * kLanes)]] = double;
  const Wide n = __builtin_convertvector(draws, Wide);
  const Wide good = __builtin_convertvector(successes, Wide) * urn_scale;
  const Wide bad = __builtin_convertvector(failures, Wide) * urn_scale;
  const Wide urn = good + bad;
  ModalTable table;
  table.mode = __builtin_convertvector((n + 1) * (good + 1) / (urn + 2), Ints);
  const Wide a = __builtin_convertvector(table.mode, Wide);
  table.a = to_floats(table.mode);
  table.b = to_floats(draws - table.mode);
  table.c = __builtin_convertvector(good - a, Floats);
  table.d = __builtin_convertvector(bad - (n - a), Floats);
  const Floats size = max(__builtin_convertvector(urn, Floats), splat(2.0F));
  table.mean_offset = __builtin_convertvector(n * good - a * urn, Floats) / size;
  table.variance = (table.a + table.b) * ((table.a + table.c) / size) *
                   ((table.b + table.d) / size) * ((table.c + table.d) / (size - 1.0F));
  return table;
}

// Without its mean and variance, for urns that floats count exactly. Inversion starts as well from
// a neighbour of the mode, so rounding does no harm within the support.
LANE_INLINE ModalTable near_modal_table(Ints draws, Ints successes, Ints failures) {
  const Floats share = to_floats(successes + 1) / to_floats(successes + failures + 2);
  const Ints mode =
      min(max(truncate(to_floats(draws + 1) * share), draws - failures), min(draws, successes));
  return {mode,
          to_floats(mode),
          to_floats(draws - mode),
          to_floats(successes - mode),
          to_floats(failures - draws + mode),
          Floats{},
          Floats{}};
}

// Steps the masses on both sides of the mode one further out.
LANE_INLINE void step_outwards(const ModalTable& table, Floats& j, Floats& above, Floats& below) {
  Floats over;
  Floats under;
  hypergeometric_rise(table.a, table.b, table.c, table.d, j, over, under);
  above *= over / under;
  hypergeometric_rise(table.b, table.a, table.d, table.c, j, over, under);
  below *= over / under;
  j += 1.0F;
}

// Inversion from the mode. Lanes that are not `wanted` stay there.
//
// It lists only the body of the law, and bounds the tails by log-concavity. A draw comes from the
// body with the chance body / (body + bound), and otherwise from what that leaves of the whole law.
// `reach` remembers how wide this cell's body has been, as a loop of known length runs faster.
LANE_INLINE Ints invert_from_mode(const ModalTable& table, Mask wanted, std::int32_t& reach,
                                  Generator& generator) {
  Window window;
  clear(window);
  Floats above = wanted ? splat(1.0F) : Floats{};
  Floats below = above;
  Floats j{};
  for (;; ++reach) {
    while (window.width < reach) {
      step_outwards(table, j, above, below);
      widen(window, above, below);
    }
    if (!any(above + below > 0x1p-8F) || reach == kMaxWindow) break;
  }
  // The ratios are now below 2^(-8 / reach), so this is at least twice the tails.
  const Floats bound = (above + below) * j * 0.4F;
  const Floats body = total_mass(window);
  const Mask in_rest = to_unit(next_bits(generator)) * (body + bound) < bound;
  if (any(in_rest)) {
    const std::int32_t first = window.width;
    Floats tails{};
    above = in_rest ? above : Floats{};
    below = in_rest ? below : Floats{};
    while (any(above + below > 0x1p-36F) && window.width < kMaxWindow) {
      step_outwards(table, j, above, below);
      widen(window, above, below);
      tails += above + below;
    }
    scale_from(window, first, in_rest ? (body + bound) / (bound - tails) : Floats{});
  }
  return draw_offset(window, next_bits(generator));
}

// log((count + offset)! / count!) - offset * log(count + 1/2), by Stirling's series and Loader's
// (2000) form of x log(x / m) - (x - m), which does not cancel.
LANE_INLINE Floats factorial_curvature(Floats count, Floats offset) {
  const Floats m = count + 0.5F;
  const Floats x = m + offset;
  const Floats s = offset / (x + m);
  return s * (offset + 2.0F * x * atanh_excess(s)) + offset / (24.0F * x * m);
}

// Stadlober's (1990) ratio of uniforms, for a variance of 64 or more.
LANE_INLINE Ints reject_from_hat(const ModalTable& table, Mask wanted, Generator& generator) {
  const Floats sd = sqrt(table.variance + 0.5F);
  const Floats hat_width = 1.7155278F * sd + 0.8989162F;
  // The log odds ratio of the table with 1/2 added to each cell, from ad - bc = -urn * mean_offset.
  const Floats urn = table.a + table.b + table.c + table.d;
  const Floats gap = 0.5F * (table.a + table.d - table.b - table.c) - urn * table.mean_offset;
  const Floats s = gap / (2.0F * (table.b + 0.5F) * (table.c + 0.5F) + gap);
  const Floats log_odds = 2.0F * s * (1.0F + atanh_excess(s));

  Ints result{};
  while (any(wanted)) {
    const Floats u = to_unit(next_bits(generator));
    const Floats v = to_unit(next_bits(generator)) - 0.5F;
    const Floats x = table.mean_offset + 0.5F + hat_width * v / u;
    const Mask in_reach = abs(x) < 7.5F * sd;
    const Ints offset = floor_to_ints(in_reach ? x : Floats{});
    const Floats k = to_floats(offset);
    const Floats drop = k * log_odds + factorial_curvature(table.a, k) +
                        factorial_curvature(table.b, -k) + factorial_curvature(table.c, -k) +
                        factorial_curvature(table.d, k);
    const Mask accepted = wanted & in_reach & (2.0F * log(u) <= -drop);
    result = accepted ? offset : result;
    wanted &= ~accepted;
  }
  return result;
}

LANE_INLINE Ints draw_hypergeometric(Ints draws, Ints successes, Ints failures, double urn_scale,
                                     std::int32_t& reach, Generator& generator) {
  if (urn_scale == 1) {
    const ModalTable near = near_modal_table(draws, successes, failures);
    // The variance is below half the harmonic mean of either diagonal.
    const Mask narrow = (near.a * near.d < 60.0F * (near.a + near.d) + 1.0F) |
                        (near.b * near.c < 60.0F * (near.b + near.c) + 1.0F);
    if (!any(~narrow | (successes + failures > 1 << 20))) {
      return near.mode + invert_from_mode(near, splat(-1), reach, generator);
    }
  }
  const ModalTable table = modal_table(draws, successes, failures, urn_scale);
  const Mask wide = table.variance >= 64.0F;
  Ints count = table.mode;
  if (any(wide)) count += reject_from_hat(table, wide, generator);
  if (any(~wide)) count += invert_from_mode(table, ~wide, reach, generator);
  return count;
}
