// The number of columns that two rows share, in each lane.

LANE_INLINE Bits count_ones(Bits x) {
  x -= (x >> 1U) & 0x55555555U;
  x = (x & 0x33333333U) + ((x >> 2U) & 0x33333333U);
  x = (x + (x >> 4U)) & 0x0f0f0f0fU;
  x += x >> 8U;
  return (x + (x >> 16U)) & 0x3fU;
}

// Adds the terms of the pairs of row i with each later row.
template <Pairing kPairing>
inline void add_pairs(const BitMatrices& bits, std::size_t i, const Batched<std::int32_t>* sums,
                      Batched<double>& values) {
  constexpr std::size_t kHalf = kLanes / 2;
  for (std::size_t lane = 0; lane < kBatch; lane += kLanes) {
    Doubles totals[2] = {};
    for (std::size_t k = i + 1; k < bits.rows(); ++k) {
      Bits common{};
      for (std::size_t w = 0; w < bits.width(); ++w) {
        common += count_ones(load<Bits>(&bits.row(i)[w][lane]) & load<Bits>(&bits.row(k)[w][lane]));
      }
      std::int32_t shared[kLanes];
      store(shared, common);
      for (std::size_t half = 0; half < 2; ++half) {
        const Doubles s = counts_at(shared + half * kHalf);
        const Doubles a = counts_at(&sums[i][lane + half * kHalf]);
        const Doubles b = counts_at(&sums[k][lane + half * kHalf]);
        if (kPairing == Pairing::kCScore) totals[half] += (a - s) * (b - s);
        if (kPairing == Pairing::kSquare) totals[half] += s * s;
        if (kPairing == Pairing::kNodf) {
          totals[half] += a != b ? 100 * s / max(min(a, b), Doubles{} + 1) : Doubles{};
        }
      }
    }
    store(&values[lane], load<Doubles>(&values[lane]) + totals[0]);
    store(&values[lane + kHalf], load<Doubles>(&values[lane + kHalf]) + totals[1]);
  }
}

inline void sum_pairs(Pairing pairing, const BitMatrices& bits, Batched<double>& values) {
  std::vector<Batched<std::int32_t>> sums(bits.rows());
  for (std::size_t i = 0; i < bits.rows(); ++i) {
    for (std::size_t lane = 0; lane < kBatch; lane += kLanes) {
      Bits sum{};
      for (std::size_t w = 0; w < bits.width(); ++w)
        sum += count_ones(load<Bits>(&bits.row(i)[w][lane]));
      store(&sums[i][lane], sum);
    }
  }
  for (std::size_t i = 0; i < bits.rows(); ++i) {
    if (i % 256 == 255) checkpoint();
    if (pairing == Pairing::kCScore) add_pairs<Pairing::kCScore>(bits, i, sums.data(), values);
    if (pairing == Pairing::kSquare) add_pairs<Pairing::kSquare>(bits, i, sums.data(), values);
    if (pairing == Pairing::kNodf) add_pairs<Pairing::kNodf>(bits, i, sums.data(), values);
  }
}
