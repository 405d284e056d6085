#pragma once

// Sends runs to other R processes, and their blocks back. The main process merges those blocks as
// if they were its own, so the result is the same. R/run-workers.R does the sending.

#include <vector>

#include "convert.h"
#include "run/run.h"

namespace exactable {

// In the main process. `settings$fetch(requests)` returns the packed blocks for each request.
// Without that function, there is no exchange.
BlockExchange exchange_from(const Rcpp::List& settings);

// In a worker.
BlockRequest request_from(const Rcpp::List& request);
Rcpp::List packed(const std::vector<Block>& blocks);

}  // namespace exactable
