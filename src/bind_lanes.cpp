#include "convert.h"
#include "numeric/lanes/level.h"

#define LANE_KERNEL "numeric/lanes/probe.h"
#include "numeric/lanes/each_level.h"

using namespace exactable;

// [[Rcpp::export(rng = false)]]
std::vector<std::string> core_lane_levels() { return available_lane_levels(); }

// For the tests: a generator's outputs from a given state, as decimal strings.
// [[Rcpp::export(rng = false)]]
std::vector<std::string> core_generator_output(const std::vector<double>& state, int count,
                                               const std::string& lanes) {
  LaneRandomState random;
  for (std::size_t i = 0; i < 4; ++i) random.words[i].fill(static_cast<std::uint64_t>(state.at(i)));
  std::vector<std::string> outputs(static_cast<std::size_t>(count));
  for (std::string& output : outputs) {
    output = std::to_string(LANE_FUNCTION(lane_level_named(lanes), last_generator_output)(random));
  }
  return outputs;
}

// The next two uniforms of R's generator, as 32 bits each. Its stored state does not move on.
// [[Rcpp::export(rng = false)]]
std::vector<double> core_peek_seed() {
  GetRNGstate();
  const double first = unif_rand();
  return {std::floor(first * 0x1p32), std::floor(unif_rand() * 0x1p32)};
}
