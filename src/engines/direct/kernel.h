// Runs a chain of splits on a batch of tables.

#include "engines/direct/hypergeometric.h"

// Drawing from an urn this much larger is drawing with replacement, to the precision of a float.
constexpr double kEndlessUrn = 1e17;

// Patefield's (1981) scheme, one row at a time. The last row and column take what is left.
LANE_INLINE void run_split(const Split& split, std::size_t lane, Generator& generator,
                           std::int32_t*& reaches, Batched<std::int32_t>* remaining,
                           Batched<std::int32_t>* cells) {
  const std::size_t last = split.columns.size() - 1;
  const double urn_scale = split.with_replacement ? kEndlessUrn / split.total : 1;
  for (std::size_t j = 0; j <= last; ++j) store(&remaining[j][lane], splat(split.columns[j].total));
  Ints urn = splat(split.total);
  for (const std::size_t& row : split.rows) {
    const auto row_total = load<Ints>(&cells[row][lane]);
    const bool forced = &row == &split.rows.back() && !split.with_replacement;
    store(&cells[row][lane], Ints{});
    Ints draws = row_total;
    Ints others = urn;
    for (std::size_t j = 0; j <= last; ++j) {
      const auto column = load<Ints>(&remaining[j][lane]);
      others -= column;
      Ints count = forced ? column : draws;
      if (!forced && j < last && any(draws > 0)) {
        count = draw_hypergeometric(draws, column, others, urn_scale, reaches[j], generator);
      }
      draws -= count;
      store(&cells[row + split.columns[j].offset][lane], count);
      if (!split.with_replacement) store(&remaining[j][lane], column - count);
    }
    if (!split.with_replacement) urn -= row_total;
    reaches += last;
  }
}

inline void draw_direct(const DirectPlan& plan, LaneRandomState& random, std::int32_t* reaches,
                        Batched<std::int32_t>* remaining, Batched<std::int32_t>* cells) {
  Generator generator = load_generator(random);
  for (std::size_t lane = 0; lane < kBatch; lane += kLanes) {
    store(&cells[0][lane], splat(plan.total));
    std::int32_t* reach = reaches;
    for (const Split& split : plan.splits)
      run_split(split, lane, generator, reach, remaining, cells);
  }
  store_generator(random, generator);
}
