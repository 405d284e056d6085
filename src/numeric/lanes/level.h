#pragma once

// A processor can apply one instruction to several numbers at once. Each of those positions is a
// lane, and the samplers put one draw in each. A kernel is a function written that way, and a level
// is an instruction set that it is compiled for. See each_level.h.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string>
#include <vector>

// GCC on Windows cannot align the stack for wide vectors (GCC bug 54412). They are safe there only
// if the assembler makes every move of one an unaligned move, which Makevars.win asks it to.
#if defined(__x86_64__) && !defined(EXACTABLE_BASELINE_ONLY) && \
    (!defined(_WIN32) || defined(EXACTABLE_UNALIGNED_MOVES))
#define EXACTABLE_WIDE_LANES
#include <immintrin.h>
#elif defined(__aarch64__)
#include <arm_neon.h>
#endif

namespace exactable {

// The instruction sets that every kernel is built for.
enum class LaneLevel { kBaseline, kAvx2, kAvx512 };

// The names of the levels that this processor runs, narrowest first.
std::vector<std::string> available_lane_levels();

// "auto" is the widest available level.
LaneLevel lane_level_named(const std::string& name);

// Kernels work on batches of this many draws. Narrower levels take a batch in several passes.
constexpr std::size_t kBatch = 16;

// One value for each draw of a batch.
template <class T>
struct alignas(64) Batched : std::array<T, kBatch> {};

}  // namespace exactable
