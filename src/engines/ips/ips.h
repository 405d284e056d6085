#pragma once

#include <memory>

#include "tables/engine.h"

namespace exactable {

// Mano's approximate direct sampler, which puts the MLE in place of the UMVUE in his Algorithm 1.
// Weighting each path by prod(odds^u) / (n! q(path)) removes its bias.
std::unique_ptr<TableSampler> ips_sampler(const TableProblem& problem);

}  // namespace exactable
