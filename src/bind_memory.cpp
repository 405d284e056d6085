#include <memory>

#include "convert.h"

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace {

// Mapping a large result page by page can take longer than drawing it.
void ask_for_huge_pages([[maybe_unused]] void* memory, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t kHugePage = 1U << 21U;
  if (bytes < 16 * kHugePage || std::align(kHugePage, 1, memory, bytes) == nullptr) return;
  madvise(memory, bytes / kHugePage * kHugePage, MADV_HUGEPAGE);
#endif
}

template <class Vector>
SEXP unfilled(R_xlen_t length) {
  Vector vector = Rcpp::no_init(length);
  ask_for_huge_pages(vector.begin(), static_cast<std::size_t>(length) * sizeof(*vector.begin()));
  return vector;
}

}  // namespace

// A vector for a sampler to fill. Until then its contents mean nothing.
// [[Rcpp::export(rng = false)]]
SEXP core_unfilled(double length, bool whole) {
  const auto size = static_cast<R_xlen_t>(length);
  return whole ? unfilled<Rcpp::IntegerVector>(size) : unfilled<Rcpp::NumericVector>(size);
}
