#pragma once

#include <Rcpp/Lightest>

#include "core/exchange.h"

namespace exactable {

// Spreads blocks over R processes. A worker repeats the whole call, which is deterministic, up to
// the run that it was asked about. There it computes a range of blocks, hands them over and stops.
// The main process merges them as if they were its own, so the result is the same.

// `settings$fetch(run, firsts, count)` in the main process returns what each worker served.
// `settings$serve` in a worker is an environment with `run`, `first` and `count`, and gets
// `blocks`.
BlockExchange exchange_from(const Rcpp::List& settings);

}  // namespace exactable
