#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "engines/exact/margins.h"
#include "numeric/special.h"

namespace exactable {
namespace {

// What the rows but the largest can hold.
double box_size(const Lines& rows) {
  double size = 1;
  for (std::size_t i = 1; i < rows.sums.size(); ++i) size *= rows.sums[i] + 1.0;
  return size;
}

// The rows are the side with the smaller box.
std::pair<Lines, Lines> rows_and_columns(const Fiber& fiber) {
  std::pair sides(fiber.lines(0), fiber.lines(1));
  if (box_size(sides.second) < box_size(sides.first)) std::swap(sides.first, sides.second);
  return sides;
}

// The count is a coefficient of the product, over the columns, of the complete homogeneous
// polynomials h_c(x_0, x_1, ...). The box holds the coefficients, with the power of x_0 implied.
// Since h_d(x_0..x_k) = h_d(x_0..x_{k-1}) + x_k h_{d-1}(x_0..x_k), each degree takes only sums.
template <class Number>
BigInteger multiply_series(const Lines& rows, const Lines& columns, double bytes, Meter& meter) {
  const auto size = static_cast<std::size_t>(box_size(rows));
  const std::size_t variables = rows.sums.size();
  const double work = box_size(rows) * (variables - 1.0) * bytes / 16;
  meter.expect(work * std::accumulate(columns.sums.begin() + 1, columns.sums.end(), 0.0));
  meter.spend(0, bytes * box_size(rows) * variables);
  std::vector<std::vector<Number>> partial(variables, std::vector<Number>(size));
  partial.back()[0] = 1;
  for (std::size_t j = columns.sums.size(); j-- > 1;) {
    std::fill(partial.begin(), partial.end() - 1, partial.back());
    for (std::int32_t degree = 0; degree < columns.sums[j]; ++degree) {
      meter.spend(work);
      for (std::size_t k = 1, stride = 1; k < variables; stride *= rows.sums[k++] + 1) {
        const std::size_t span = stride * (rows.sums[k] + 1);
        for (std::size_t start = 0; start < size; start += span) {
          Number* own = &partial[k][start];
          const Number* fewer = &partial[k - 1][start];
          for (std::size_t i = span; i-- > stride;) own[i] = own[i - stride] + fewer[i];
          std::copy_n(fewer, stride, own);
        }
      }
    }
  }
  // The largest column completes the rows, if the largest row has not taken too much.
  const double placed = std::accumulate(columns.sums.begin() + 1, columns.sums.end(), 0.0);
  Number count = 0;
  for (std::size_t at = 0; at < size; ++at) {
    double others = 0;
    for (std::size_t k = 1, rest = at; k < variables; rest /= rows.sums[k++] + 1) {
      others += static_cast<double>(rest % (rows.sums[k] + 1));
    }
    if (placed - others <= rows.sums[0]) count += partial.back()[at];
  }
  return count;
}

}  // namespace

bool has_few_large_rows(const Fiber& fiber) {
  const Lines rows = rows_and_columns(fiber).first;
  return !fiber.binary && rows.sums.size() > 1 && box_size(rows) < 1e9 &&
         rows.sums.front() > 2.0 * rows.sums.size();
}

BigInteger count_by_series(const Fiber& fiber, Meter& meter) {
  const auto [rows, columns] = rows_and_columns(fiber);
  const double bars = rows.sums.size() - 1.0;
  double bits = 0;  // of the number of ways to fill the columns, which bounds every coefficient
  for (std::size_t j = 1; j < columns.sums.size(); ++j) {
    bits += (log_factorial(columns.sums[j] + bars) - log_factorial(columns.sums[j]) -
             log_factorial(bars)) /
            std::log(2.0);
  }
  if (bits < 63) return multiply_series<std::uint64_t>(rows, columns, 8, meter);
  if (bits < 127)
    return multiply_series<boost::multiprecision::uint128_t>(rows, columns, 16, meter);
  return multiply_series<BigInteger>(rows, columns, 150 + bits / 4, meter);
}

}  // namespace exactable
