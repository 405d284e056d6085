// Metropolis steps. The lanes share each move, but choose its multiple and its fate apart.

// The ratio of the tables' weights is a product with a factor for each count that moves.
LANE_INLINE Mask accept_by_factors(const MovePlan& plan, const PlannedMove& move, Ints multiple,
                                   Floats uniform, const Batched<std::int32_t>* cells,
                                   std::size_t lane) {
  Floats gained = uniform;
  Floats lost = splat(1.0F);
  Mask possible = splat(-1);
  const auto most = static_cast<std::int32_t>(std::ceil(move.reach));
  for (const auto& [cell, amount] : move.changes) {
    const auto count = load<Ints>(&cells[cell][lane]);
    const Ints change = multiple * amount;
    const Ints lesser = count + min(change, Ints{});
    possible &= lesser >= 0;
    if (move.changes.size() > 8 && !any(possible)) break;
    if (plan.uniform) continue;
    const float scale = plan.scales[cell];
    Floats factor = (to_floats(lesser) + 1.0F) * scale;
    Floats product = factor;
    for (std::int32_t j = 1; j < most * std::abs(amount); ++j) {
      factor += scale;
      product = max(change, -change) > j ? product * factor : product;
    }
    gained = change > 0 ? gained * product : gained;
    lost = change < 0 ? lost * product : lost;
  }
  return any(possible) ? possible & (gained < lost * exp(to_floats(multiple) * move.log_gain))
                       : possible;
}

LANE_INLINE void metropolis_step(const MovePlan& plan, const PlannedMove& move,
                                 Generator& generator, Batched<std::int32_t>* cells,
                                 std::size_t lane) {
  const Bits bits = next_bits(generator);
  const Ints size = 1 + truncate(to_unit(bits) * (move.reach * (1 - 0x1p-23F)));
  Ints multiple = (same_bits<Ints>(bits) & 1) == 0 ? size : -size;
  const Floats uniform = to_unit(next_bits(generator));
  if (move.by_factors) {
    multiple &= accept_by_factors(plan, move, multiple, uniform, cells, lane);
  } else {
    for (std::size_t i = 0; i < kLanes; ++i) {
      if (!plan.accepts(move, multiple[i], uniform[i], cells, lane + i)) multiple[i] = 0;
    }
  }
  if (!any(multiple != 0)) return;
  for (const auto& [cell, amount] : move.changes) {
    store(&cells[cell][lane], load<Ints>(&cells[cell][lane]) + multiple * amount);
  }
}

// Takes `count` steps, going through the moves by `stride`.
inline void take_steps(const MovePlan& plan, const PlannedMove* moves, std::int64_t count,
                       std::int64_t stride, LaneRandomState& random, Batched<std::int32_t>* cells) {
  Generator generator = load_generator(random);
  for (std::int64_t step = 0; step < count; ++step) {
    for (std::size_t lane = 0; lane < kBatch; lane += kLanes) {
      metropolis_step(plan, moves[step * stride], generator, cells, lane);
    }
  }
  store_generator(random, generator);
}
