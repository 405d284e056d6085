// A skewed bell curve whose distribution function and its inverse both have closed forms, so that
// it can be rounded to integers with known probabilities.
//
// The log odds of the distribution function are t = z sqrt(a^2 + b z^2), which makes z all but
// standard normal, and x = median + sd (z + skew z^2 / 6). Past |z| = 4, t goes on linearly in x:
// those exponential tails keep the weights of far-out tables small.

struct Bell {
  Floats median;
  Floats sd;
  Floats skew;
};

constexpr float kBellA2 = 2.5464791F;  // 8 / pi, for the normal density at 0
constexpr float kBellB = 0.22F;
constexpr float kBellEdge = 4;
constexpr float kBellEdgeOdds = 9.8520894F;  // t at the edge
constexpr float kBellTailSlope = 2.5F;

LANE_INLINE Floats skewed(const Bell& bell, Floats z) { return z + bell.skew * z * z * (1.0F / 6); }

LANE_INLINE Floats draw_from_bell(const Bell& bell, Bits bits) {
  const Floats t = log(to_unit(bits) / to_unit(~bits));
  const Floats inner = clamp(t, -kBellEdgeOdds, kBellEdgeOdds);
  const Floats z =
      inner * sqrt(2.0F / (kBellA2 + sqrt(kBellA2 * kBellA2 + 4 * kBellB * inner * inner)));
  return bell.median + bell.sd * (skewed(bell, z) + (t - inner) * (1 / kBellTailSlope));
}

LANE_INLINE Floats log_odds_below(const Bell& bell, Floats x) {
  const Floats y = (x - bell.median) / bell.sd;
  const Floats inner = min(max(y, skewed(bell, splat(-kBellEdge))), skewed(bell, splat(kBellEdge)));
  const Floats z = 2.0F * inner / (1.0F + sqrt(1.0F + bell.skew * inner * (2.0F / 3)));
  return z * sqrt(kBellA2 + kBellB * z * z) + (y - inner) * kBellTailSlope;
}

// Multiplies by the chance that a draw rounds to x. When the curve is so wide that the difference
// across one integer would cancel, the mean over a few neighbours stands in, to 1e-6.
LANE_INLINE void multiply_by_mass(LogProduct& product, const Bell& bell, Floats x) {
  const Floats half = max(bell.sd * (1.0F / 400), splat(0.5F));
  const Floats left = log_odds_below(bell, x - half);
  const Floats right = log_odds_below(bell, x + half);
  const Floats near = min(right, -left);  // by symmetry, work in the lower half
  const Floats ratio = exp(min(left - right, splat(-1e-4F)));
  const Floats odds = exp(near);
  multiply_by_exp(product, near);
  multiply(product, (1.0F - ratio) / ((1.0F + odds) * (1.0F + odds * ratio) * 2.0F * half));
}
