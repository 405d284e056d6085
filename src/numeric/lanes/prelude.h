// One level's vector toolkit, unless an earlier kernel brought it, and then the kernel. See
// each_level.h.

// clang-format off
#ifndef LANE_TOOLKIT_DEFINED
#include "numeric/lanes/vectors.h"
#include "numeric/lanes/functions.h"
#include "numeric/lanes/generator.h"
#include "numeric/lanes/window.h"
#endif
#include LANE_KERNEL
// clang-format on
