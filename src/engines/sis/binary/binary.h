#pragma once

#include <memory>
#include <vector>

#include "tables/engine.h"

namespace exactable {

// Column-wise importance samplers of 0/1 tables: the one that the controls name, or else each of
// those that may suit the margins.
Samplers column_samplers(const TableProblem& problem);

}  // namespace exactable
