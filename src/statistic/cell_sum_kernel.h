// Cell sums of a batch of tables, in doubles, as floats are too coarse to judge ties.

inline void sum_pearson(const CellSum& sum, const TableBatch& tables, Batched<double>& values) {
  for (std::size_t first = 0; first < kBatch; first += kLanes) {
    Doubles low{};
    Doubles high{};
    for (const CellSum::Term& term : sum.terms()) {
      const std::int32_t* counts = &tables.cells[term.cell][first];
      const Doubles low_excess = counts_at(counts) - term.parameter;
      const Doubles high_excess = counts_at(counts + kHalf) - term.parameter;
      low += low_excess * low_excess * term.scale;
      high += high_excess * high_excess * term.scale;
    }
    store(&values[first], low);
    store(&values[first + kHalf], high);
  }
}

inline void sum_linear(const CellSum& sum, const TableBatch& tables, Batched<double>& values) {
  for (std::size_t first = 0; first < kBatch; first += kHalf) {
    Doubles total{};
    for (const CellSum::Term& term : sum.terms()) {
      total += (counts_at(&tables.cells[term.cell][first]) - term.origin) * term.parameter;
    }
    store(&values[first], total);
  }
}

LANE_INLINE Doubles look_up(const double* curve, const std::int32_t* at) {
#if LANE_COUNT == 16
  return Doubles{curve[at[0]], curve[at[1]], curve[at[2]], curve[at[3]],
                 curve[at[4]], curve[at[5]], curve[at[6]], curve[at[7]]};
#elif LANE_COUNT == 8
  return Doubles{curve[at[0]], curve[at[1]], curve[at[2]], curve[at[3]]};
#else
  return Doubles{curve[at[0]], curve[at[1]]};
#endif
}

inline void sum_curves(const CellSum& sum, const TableBatch& tables, Batched<double>& values) {
  const double* curve = sum.curve().data();
  const auto known = static_cast<std::int32_t>(sum.curve().size());
  values.fill(0);
  for (std::size_t first = 0; first < kBatch; first += kLanes) {
    Doubles low{};
    Doubles high{};
    for (const CellSum::Term& term : sum.terms()) {
      const std::int32_t* counts = &tables.cells[term.cell][first];
      if (any(load<Ints>(counts) >= known)) {
        for (std::size_t lane = 0; lane < kLanes; ++lane) {
          values[first + lane] += sum.term(term.parameter, counts[lane]);
        }
        continue;
      }
      low += look_up(curve, counts) * term.scale + (counts_at(counts) * term.slope + term.constant);
      high += look_up(curve, counts + kHalf) * term.scale +
              (counts_at(counts + kHalf) * term.slope + term.constant);
    }
    store(&values[first], load<Doubles>(&values[first]) + low);
    store(&values[first + kHalf], load<Doubles>(&values[first + kHalf]) + high);
  }
}
