// Random bits in lanes. Each 64-bit generator feeds two lanes.

struct Generator {
  Words s0, s1, s2, s3;
};

LANE_INLINE Generator load_generator(const LaneRandomState& state) {
  return {load<Words>(state.words[0].data()), load<Words>(state.words[1].data()),
          load<Words>(state.words[2].data()), load<Words>(state.words[3].data())};
}

LANE_INLINE void store_generator(LaneRandomState& state, const Generator& generator) {
  store(state.words[0].data(), generator.s0);
  store(state.words[1].data(), generator.s1);
  store(state.words[2].data(), generator.s2);
  store(state.words[3].data(), generator.s3);
}

LANE_INLINE Bits next_bits(Generator& generator) {
  Words output;
  xoshiro_step(generator.s0, generator.s1, generator.s2, generator.s3, output);
  return same_bits<Bits>(output);
}

// Uniform on (0, 1], in steps of 2^-31 near 0. to_unit(~bits) is 1 - to_unit(bits), and just as
// fine near its own 0, so both tails of a law can be inverted to that accuracy.
LANE_INLINE Floats to_unit(Bits bits) {
  return to_floats(same_bits<Ints>(bits >> 1U)) * 0x1p-31F + 0x1p-32F;
}
