// Permanents and sums, with their jobs.

// clang-format off
// NOLINTBEGIN(bugprone-suspicious-include)
#include "jobs/permanents.cpp"
#include "jobs/permutations.cpp"
#include "plan/permanents.cpp"
#include "permanent/balance.cpp"
#include "permanent/blocks.cpp"
#include "permanent/bounds.cpp"
#include "permanent/exact.cpp"
#include "permanent/glynn.cpp"
#include "permanent/nesting.cpp"
#include "permanent/sweep.cpp"
#include "jobs/sums.cpp"
#include "sum/convolution.cpp"
#include "sum/grid.cpp"
#include "sum/logs.cpp"
#include "sum/prior.cpp"
#include "sum/saddlepoint.cpp"
#include "sum/scheme.cpp"
#include "sum/tilted.cpp"
// NOLINTEND(bugprone-suspicious-include)
