// Fills a batch of 0/1 tables column by column. See plan.h for the method.

// Each array has an element for each row, in the lane's own order of the rows.
struct Rows {
  std::size_t count;
  Ints* keys;
  Floats* taken;    // a row's chance, were the rows independent
  Floats* skipped;  // 1 less that
  Ints* limits;     // the most that this row and those after it may take
  Floats* ways;     // by the number still to take; see count_ways()
  Bits* takes;      // by row, a bit for each number still to take
  std::size_t words;
};

template <class Vector, class T>
LANE_INLINE Vector gather(const T* table, Ints at) {
  Vector values;
  for (std::size_t lane = 0; lane < kLanes; ++lane) values[lane] = table[at[lane]];
  return values;
}

LANE_INLINE Floats weights_at(const std::vector<float>& weights, Ints at) {
#if LANE_COUNT == 16
  if (weights.size() <= 32) {
    const auto present = static_cast<std::uint32_t>((std::uint64_t{1} << weights.size()) - 1);
    return _mm512_permutex2var_ps(_mm512_maskz_loadu_ps(present, weights.data()),
                                  same_bits<__m512i>(at),
                                  _mm512_maskz_loadu_ps(present >> 16U, weights.data() + 16));
  }
#endif
  return gather<Floats>(weights.data(), at);
}

LANE_INLINE void set_limits(const ColumnPlan& plan, const PlannedColumn& column, const Rows& rows) {
  if (column.capacity.empty()) {
    for (std::size_t i = 0; i < rows.count; ++i) rows.limits[i] = splat(column.sum);
    return;
  }
  for (const auto& [first, second] : plan.comparisons) {
    const Ints smaller = min(rows.keys[first], rows.keys[second]);
    rows.keys[first] = max(rows.keys[first], rows.keys[second]);
    rows.keys[second] = smaller;
  }
  // The fullest rows must take whatever the later columns cannot give them.
  Ints left{};
  rows.limits[0] = splat(column.sum);
  for (std::size_t i = 1; i < rows.count; ++i) {
    left += rows.keys[i - 1] >> plan.number_bits;
    rows.limits[i] = column.sum + column.capacity[i - 1] - left;
  }
}

// Scaling the weights leaves the law as it is. The `tilt` that makes the column's sum a likely one
// for independent rows keeps the chances below within the range of floats.
LANE_INLINE void set_chances(const ColumnPlan& plan, const PlannedColumn& column, const Rows& rows,
                             Floats& tilt) {
  const std::int32_t number_mask = (1 << plan.number_bits) - 1;
  Floats* weights = rows.ways;
  for (std::size_t i = 0; i < rows.count; ++i) {
    Ints at = rows.keys[i] >> plan.number_bits;
    if (!plan.offsets.empty()) at += gather<Ints>(plan.offsets.data(), rows.keys[i] & number_mask);
    weights[i] = weights_at(column.weights, at);
  }
  for (int round = 0; round < 25; ++round) {
    Floats shortfall = splat(static_cast<float>(column.sum));
    Floats variance = splat(1e-6F);
    for (std::size_t i = 0; i < rows.count; ++i) {
      const Floats odds = weights[i] * tilt;
      rows.skipped[i] = 1.0F / (1.0F + odds);
      rows.taken[i] = odds * rows.skipped[i];
      shortfall -= rows.taken[i];
      variance += rows.taken[i] * rows.skipped[i];
    }
    const Mask unlikely = shortfall * shortfall > 1.0F + 9.0F * variance;
    tilt = clamp(tilt * exp(clamp(shortfall / (variance + 1.0F), -2, 2)), 1e-12F, 1e12F);
    if (!any(unlikely)) break;
  }
}

// From the last row up, ways[k] is the chance that independent rows from here on take k in all,
// within their limits. Only one k will come to pass at each row, so one uniform decides for all.
// Returns the chance of the column's sum.
LANE_INLINE Floats count_ways(std::int32_t sum, const Rows& rows, Generator& generator) {
  Floats* ways = rows.ways + 1;
  for (std::int32_t k = -1; k <= sum; ++k) ways[k] = splat(k == 0 ? 1.0F : 0.0F);
  const auto count = static_cast<std::int32_t>(rows.count);
  for (std::int32_t i = count - 1; i >= 0; --i) {
    const Floats uniform = min(to_unit(next_bits(generator)), splat(1 - 0x1p-24F));
    const Floats taken = rows.taken[i];
    const Floats skipped = rows.skipped[i];
    const Ints limit = rows.limits[i];
    const std::int32_t least = std::max(0, sum - i);
    for (std::int32_t k = std::min(sum, count - i); k >= least;) {
      const std::int32_t word = k / 32;
      Bits takes{};
      for (const std::int32_t end = std::max(least, 32 * word); k >= end; --k) {
        const Floats with = taken * ways[k - 1];
        const Floats total = with + skipped * ways[k];
        takes = uniform * total < with ? takes | (1U << (k % 32)) : takes;
        ways[k] = (limit >= k ? total : Floats{}) > 1e-25F ? total : Floats{};
      }
      rows.takes[i * rows.words + word] = takes;
    }
  }
  return ways[sum];
}

// The table's row and column of a cell of the plan.
LANE_INLINE std::pair<std::size_t, std::size_t> place(const ColumnPlan& plan, std::int32_t key,
                                                      const PlannedColumn& column) {
  const std::size_t row = plan.rows[key & ((1 << plan.number_bits) - 1)];
  return plan.by_rows ? std::pair(column.index, row) : std::pair(row, column.index);
}

// Walks down the rows. Returns the lanes whose column is complete.
LANE_INLINE Mask take_rows(const ColumnPlan& plan, const PlannedColumn& column, const Rows& rows,
                           Mask alive, bool follows, TableBatch& batch, std::size_t first_lane,
                           LogProduct& chance) {
  Ints wanted = alive & column.sum;
  for (std::size_t i = 0; i < rows.count; ++i) {
    Bits word = rows.takes[i * rows.words];
    for (std::int32_t w = 1; w <= column.sum / 32; ++w) {
      word = wanted >= 32 * w ? rows.takes[i * rows.words + w] : word;
    }
    Mask takes = ((word >> same_bits<Bits>(wanted & 31)) & 1U) != 0;
    for (std::size_t lane = 0; follows && lane < kLanes; ++lane) {
      const auto [row, other] = place(plan, rows.keys[i][lane], column);
      takes[lane] = batch.bits.test(row, other, first_lane + lane) ? -1 : 0;
    }
    takes &= wanted > 0;
    if (!follows && !batch.weights_only) {
      for (std::uint32_t lanes = lanes_of(takes); lanes != 0; lanes &= lanes - 1) {
        const auto lane = static_cast<std::size_t>(__builtin_ctz(lanes));
        const auto [row, other] = place(plan, rows.keys[i][lane], column);
        batch.bits.set(row, other, first_lane + lane);
      }
    }
    multiply(chance, max(takes ? rows.taken[i] : rows.skipped[i], splat(1e-30F)));
    wanted += takes;
    rows.keys[i] -= takes & (1 << plan.number_bits);
  }
  return alive & (wanted == 0);
}

// Fills the batch with tables and their log chances, +Inf at a dead end. If it `follows`, it finds
// the log chances of the tables that the batch holds.
inline void fill_columns(const ColumnPlan& plan, LaneRandomState& random, bool follows,
                         Batched<float>* scratch, TableBatch& batch) {
  const std::size_t count = plan.rows.size();
  const auto sums = static_cast<std::size_t>(plan.largest_sum);
  auto* floats = reinterpret_cast<Floats*>(scratch);
  auto* ints = reinterpret_cast<Ints*>(floats + 3 * count + sums + 2);
  const Rows rows{count,
                  ints,
                  floats,
                  floats + count,
                  ints + count,
                  floats + 2 * count,
                  reinterpret_cast<Bits*>(ints + 2 * count),
                  sums / 32 + 1};
  Generator generator = load_generator(random);
  for (std::size_t lane = 0; lane < batch.size; lane += kLanes) {
    for (std::size_t i = 0; i < count; ++i) rows.keys[i] = splat(plan.keys[i]);
    LogProduct chance = empty_product();
    Mask alive = splat(-1);
    Floats tilt = splat(1.0F);
    for (const PlannedColumn& column : plan.columns) {
      if (count > 500) checkpoint();
      set_limits(plan, column, rows);
      set_chances(plan, column, rows, tilt);
      const Floats ways = count_ways(column.sum, rows, generator);
      if (!follows) alive &= ways > 0.0F;
      multiply(chance, 1.0F / max(ways, splat(1e-25F)));
      alive = take_rows(plan, column, rows, alive, follows, batch, lane, chance);
    }
    store_log_chances(&batch.log_weights[lane], chance, alive);
  }
  store_generator(random, generator);
}
