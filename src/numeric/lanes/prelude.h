// One level's vector toolkit, then the kernel that uses it. See each_level.h.

// clang-format off
#include "numeric/lanes/vectors.h"
#include "numeric/lanes/functions.h"
#include "numeric/lanes/generator.h"
#include "numeric/lanes/window.h"
#include LANE_KERNEL
// clang-format on
