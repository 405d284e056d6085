// Compiles the file named by LANE_KERNEL once for each instruction set, each in its own namespace.
// LANE_FUNCTION(level, name) then picks one build of a function.
//
// A kernel file has no include guard and includes no shared header: an inline function first
// compiled here could carry wide instructions into baseline code.

#include "numeric/lanes/level.h"
#include "numeric/random.h"

namespace exactable::baseline {
#define LANE_COUNT 4
#include "numeric/lanes/prelude.h"
#undef LANE_COUNT
}  // namespace exactable::baseline

#ifdef EXACTABLE_WIDE_LANES

#define LANE_PRAGMA(text) _Pragma(#text)
#ifdef __clang__
#define LANE_TARGET_BEGIN(set) \
  LANE_PRAGMA(clang attribute push(__attribute__((target(set))), apply_to = function))
#define LANE_TARGET_END LANE_PRAGMA(clang attribute pop)
#else
#define LANE_TARGET_BEGIN(set) LANE_PRAGMA(GCC push_options) LANE_PRAGMA(GCC target(set))
#define LANE_TARGET_END LANE_PRAGMA(GCC pop_options)
#endif

LANE_TARGET_BEGIN("avx2,fma")
namespace exactable::avx2 {
#define LANE_COUNT 8
#include "numeric/lanes/prelude.h"
#undef LANE_COUNT
}  // namespace exactable::avx2
LANE_TARGET_END

LANE_TARGET_BEGIN("avx2,fma,avx512f,avx512dq,avx512vl,avx512bw")
namespace exactable::avx512 {
#define LANE_COUNT 16
#include "numeric/lanes/prelude.h"
#undef LANE_COUNT
}  // namespace exactable::avx512
LANE_TARGET_END

#define LANE_FUNCTION(level, name)               \
  ((level) == LaneLevel::kAvx512 ? &avx512::name \
   : (level) == LaneLevel::kAvx2 ? &avx2::name   \
                                 : &baseline::name)
#else
#define LANE_FUNCTION(level, name) (static_cast<void>(level), &baseline::name)
#endif

#define LANE_TOOLKIT_DEFINED
#undef LANE_KERNEL
