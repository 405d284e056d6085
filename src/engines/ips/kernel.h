// Mano's approximate sampler: add one count at a time, with chances from the fit to what is left.

struct Urn {
  Floats* means;  // by cell of the plan
  Floats* left;   // by constraint
  Ints* counts;
};

// Scales to each constraint in turn, in the active lanes. With entries other than 1, a cell takes
// the factor to the power of its share of the largest (Darroch and Ratcliff 1972). Returns the sum
// of the absolute errors that it met, which is the left side of Mano's (16).
LANE_INLINE Floats sweep(const IpsPlan& plan, const Urn& urn, Mask active) {
  Floats error{};
  for (std::size_t row = 0; row < plan.totals.size(); ++row) {
    const auto entries = plan.by_row.column(row);
    Floats sum = splat(1e-30F);
    for (const auto& entry : entries) sum += urn.means[entry.row] * static_cast<float>(entry.value);
    error += abs(sum - urn.left[row]);
    const Floats factor = active ? min(urn.left[row] / sum, splat(1e6F)) : splat(1.0F);
    if (plan.largest[row] == 1) {
      for (const auto& entry : entries) urn.means[entry.row] *= factor;
      continue;
    }
    const Floats rate = log(max(factor, splat(1e-30F))) * (1 / plan.largest[row]);
    for (const auto& entry : entries) {
      urn.means[entry.row] *= exp(rate * static_cast<float>(entry.value));
    }
  }
  return error;
}

// Starts from the last fit. Each lane stops by itself, so its path does not depend on the others.
LANE_INLINE void refit(const IpsPlan& plan, const Urn& urn, Mask active) {
  for (int count = 0; count < plan.most_sweeps && any(active); ++count) {
    active &= sweep(plan, urn, active) >= plan.tolerance;
  }
  // Means on their way to 0 would become subnormal, and slow.
  for (std::size_t k = 0; k < plan.cells.size(); ++k) {
    urn.means[k] = urn.means[k] > 0.0F ? max(urn.means[k], splat(1e-25F)) : Floats{};
  }
}

// Adds the chosen cells' counts, and returns the lanes in which no constraint is overdrawn.
LANE_INLINE Mask add_count(const IpsPlan& plan, const Urn& urn, Ints chosen) {
  for (std::size_t k = 0; k < plan.cells.size(); ++k) {
    urn.counts[k] -= chosen == static_cast<std::int32_t>(k);
  }
  Mask feasible = splat(-1);
  for (std::size_t row = 0; row < plan.totals.size(); ++row) {
    Floats left = urn.left[row];
    for (const auto& entry : plan.by_row.column(row)) {
      left = chosen == static_cast<std::int32_t>(entry.row) ? left - static_cast<float>(entry.value)
                                                            : left;
    }
    feasible &= left >= 0.0F;
    urn.left[row] = left = max(left, Floats{});
    if (plan.largest[row] == 1 || !plan.weighted) continue;
    for (const auto& entry : plan.by_row.column(row)) {
      urn.means[entry.row] =
          left >= static_cast<float>(entry.value) ? urn.means[entry.row] : Floats{};
    }
  }
  return feasible;
}

// Draws a cell in proportion to its mean, unless one is given, and multiplies by its chance.
LANE_INLINE Ints choose_cell(const IpsPlan& plan, const Urn& urn, Bits bits,
                             const std::int32_t* given, LogProduct& chance) {
  Floats total{};
  for (std::size_t k = 0; k < plan.cells.size(); ++k) total += urn.means[k];
  const Floats target = to_unit(bits) * total;
  Ints chosen{};
  Floats below{};
  for (std::size_t k = 0; k + 1 < plan.cells.size(); ++k) {
    below += urn.means[k];
    chosen -= below < target;
  }
  if (given != nullptr) chosen = splat(*given);
  Floats mean{};
  for (std::size_t k = 0; k < plan.cells.size(); ++k) {
    mean = chosen == static_cast<std::int32_t>(k) ? urn.means[k] : mean;
  }
  multiply(chance, clamp(mean / total, 1e-36F, 1));
  return chosen;
}

// Fills the batch with tables and the log chances of their paths, +Inf at a dead end. Given a
// path, it follows that in every lane.
inline void add_counts(const IpsPlan& plan, LaneRandomState& random, const std::int32_t* path,
                       Batched<float>* scratch, TableBatch& batch) {
  auto* means = reinterpret_cast<Floats*>(scratch);
  const Urn urn{means, means + plan.cells.size(),
                reinterpret_cast<Ints*>(means + plan.cells.size() + plan.totals.size())};
  Generator generator = load_generator(random);
  for (std::size_t lane = 0; lane < kBatch; lane += kLanes) {
    for (std::size_t k = 0; k < plan.cells.size(); ++k) {
      urn.means[k] = splat(plan.means[k]);
      urn.counts[k] = Ints{};
    }
    for (std::size_t row = 0; row < plan.totals.size(); ++row)
      urn.left[row] = splat(plan.totals[row]);
    LogProduct chance = empty_product();
    Mask alive = splat(-1);
    for (std::int32_t t = 0; t < plan.observations && any(alive); ++t) {
      if (t % 256 == 255) checkpoint();
      if (t > 0) refit(plan, urn, alive);
      const std::int32_t* given = path != nullptr ? path + t : nullptr;
      alive &= add_count(plan, urn, choose_cell(plan, urn, next_bits(generator), given, chance));
    }
    for (std::size_t row = 0; row < plan.totals.size(); ++row) alive &= urn.left[row] == 0.0F;
    for (std::size_t k = 0; k < plan.cells.size(); ++k) {
      store(&batch.cells[plan.cells[k]][lane], urn.counts[k]);
    }
    store_log_chances(&batch.log_weights[lane], chance, alive);
  }
  store_generator(random, generator);
}
