// One level's vector toolkit, then the kernel that uses it. See each_level.h.

// clang-format off
#include "core/lanes/vectors.h"
#include "core/lanes/functions.h"
#include "core/lanes/generator.h"
#include "core/lanes/window.h"
#include LANE_KERNEL
// clang-format on
