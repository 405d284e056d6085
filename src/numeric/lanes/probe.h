// Shows the raw output of the generator in the last lanes, to compare with the published one.

inline std::uint64_t last_generator_output(LaneRandomState& random) {
  Generator generator = load_generator(random);
  const auto output = same_bits<Words>(next_bits(generator));
  store_generator(random, generator);
  return output[kLanes / 2 - 1];
}
