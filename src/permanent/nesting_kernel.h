// Gives each column past the depth one of the rows that are still free.

// `unused` holds 1 for a free row, and `owners` gets the row of each column.
inline void assign_columns(const NestingPlan& plan, LaneRandomState& random, Batched<float>* unused,
                           Batched<std::int32_t>* owners, Batched<double>& log_weights) {
  Generator generator = load_generator(random);
  for (std::size_t lane = 0; lane < kBatch; lane += kLanes) {
    LogProduct weight = empty_product();
    Mask alive = splat(-1);
    Batched<std::int32_t>* owner = owners + plan.depth;
    for (const std::vector<Candidate>& candidates : plan.candidates) {
      Floats total{};
      for (const Candidate& c : candidates) total += load<Floats>(&unused[c.row][lane]) * c.weight;
      const Floats target = min(to_unit(next_bits(generator)), splat(1 - 0x1p-23F)) * total;
      Floats below{};
      Floats factor{};
      Ints row{};
      Mask passed{};
      for (const Candidate& c : candidates) {
        const auto is_free = load<Floats>(&unused[c.row][lane]);
        below += is_free * c.weight;
        const Mask reached = below > target;
        const Mask taken = reached & ~passed;
        passed = reached;
        factor = taken ? splat(c.factor) : factor;
        row = taken ? splat(static_cast<std::int32_t>(c.row)) : row;
        store(&unused[c.row][lane], taken ? Floats{} : is_free);
      }
      alive &= passed;
      multiply(weight, max(total * factor, splat(1e-36F)));
      store(&(*owner++)[lane], row);
    }
    store_log_chances(&log_weights[lane], weight, alive);
  }
  store_generator(random, generator);
}
