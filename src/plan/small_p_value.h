#pragma once

// The plan of a test: a sum or plain draws and then, if the p-value is too small for those, the
// engine "tail" or a proven bound.

#include "estimate/p_value.h"
#include "plan/planner.h"

namespace exactable {

PValue planned_p_value(Planner& planner, const Statistic& statistic, TailQuestion question);

}  // namespace exactable
