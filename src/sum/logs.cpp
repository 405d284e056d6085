#include "sum/logs.h"

#include <cfloat>

#define LANE_KERNEL "sum/logs_kernel.h"
#include "numeric/lanes/each_level.h"

namespace exactable {

void take_logs(double* numbers, std::size_t count, LaneLevel lanes) {
  const std::size_t in_lanes = count / 8 * 8;
  if (in_lanes > 0) LANE_FUNCTION(lanes, take_logs)(numbers, in_lanes);
  for (std::size_t i = in_lanes; i < count; ++i) numbers[i] = std::log(numbers[i]);
}

}  // namespace exactable
