// Sums a hypergeometric series, with a run of its terms in each lane. See fourfold.cpp.

// Eight factors of counts below 1e15 cannot overflow, so a run needs only one division.
constexpr int kRun = 8;

inline double sum_in_lanes(const Fourfold& table, double count) {
  Doubles first{};
  for (std::size_t lane = 0; lane < kHalf; ++lane) first[lane] = static_cast<double>(lane * kRun);
  double sum = 0;
  for (double term = 1; first[0] < count && term > kLeastTerm * sum; first += 1.0 * kHalf * kRun) {
    Doubles over = Doubles{} + 1;
    Doubles under = over;
    Doubles partial{};  // the run's sum, times `under`
    for (int i = 0; i < kRun; ++i) {
      const Doubles k = first + 1.0 * i;
      Doubles rising;
      Doubles falling;
      hypergeometric_rise(table.a, table.b, table.c, table.d, k, rising, falling);
      over = k < count ? over * rising : Doubles{};
      under *= falling;
      partial = partial * falling + over;
    }
    const Doubles scale = 1 / under;
    partial *= scale;
    over *= scale;
    for (std::size_t lane = 0; lane < kHalf; ++lane) {
      sum += term * partial[lane];
      term *= over[lane];
    }
  }
  return sum;
}
