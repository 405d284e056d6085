#pragma once

// Which proposal the engine "sis" takes. Each is the best on some tables, so pilot runs rank them.

#include <cmath>
#include <string>
#include <vector>

#include "engines/table_sampler.h"
#include "estimate/route.h"

namespace exactable {

// A sampler that is ready to run.
struct Contender {
  SharedSampler sampler;
  std::string proposal;
  double forecast = NAN;  // of the work for an effective draw, if a pilot has measured it
};

// The best first. The route learns of the others.
std::vector<Contender> ranked_proposals(const TableProblem& problem, Route& route);

}  // namespace exactable
