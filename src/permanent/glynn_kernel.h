// The terms of Glynn's formula for every sign of the first few rows, and given signs of the rest.

constexpr std::size_t kChains = 8;  // independent products, to hide the latency of each

// A residue of either sign. Adding 1.5 * 2^52 rounds a double to a whole number.
LANE_INLINE Doubles reduced(Doubles x, double prime, double inverse) {
  constexpr double kRounder = 0x1.8p52;
  return x - ((x * inverse + kRounder) - kRounder) * prime;
}

inline SignedSum glynn_terms(const GlynnTable& table, const double* rest) {
  const double inverse = table.prime > 0 ? 1 / table.prime : 0;
  Doubles sum{};
  Doubles size{};
  for (std::size_t first = 0; first < kPatterns; first += kChains * kHalf) {
    Doubles products[kChains];
#pragma GCC unroll 8
    for (std::size_t c = 0; c < kChains; ++c)
      products[c] = load<Doubles>(&table.signs[first + c * kHalf]);
    for (std::size_t j = 0; j < table.sums.size();) {
      for (const std::size_t end = std::min(j + table.run, table.sums.size()); j < end; ++j) {
#pragma GCC unroll 8
        for (std::size_t c = 0; c < kChains; ++c) {
          products[c] *= load<Doubles>(&table.sums[j][first + c * kHalf]) + rest[j];
        }
      }
      if (table.prime == 0) break;
#pragma GCC unroll 8
      for (Doubles& product : products) product = reduced(product, table.prime, inverse);
    }
#pragma GCC unroll 8
    for (const Doubles& product : products) {
      sum += product;
      size += max(product, -product);
    }
  }
  SignedSum total;
  for (std::size_t lane = 0; lane < kHalf; ++lane)
    total = {total.value + sum[lane], total.size + size[lane]};
  return total;
}
