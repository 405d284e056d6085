#pragma once

// The engine "ips": Mano's approximate direct sampler. It adds one count at a time, with chances
// from a fit, by iterative proportional scaling, to the totals that are left. His exact Algorithm 1
// has the conditional means in the place of that fit. Weighting each sequence of counts by
// prod(odds^u) / (n! * its chance) removes the bias.

#include "engines/engine.h"

namespace exactable {

const TableEngine& ips_engine();

}  // namespace exactable
