#include "permanent/glynn.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "numeric/compensated_sum.h"

namespace exactable {
namespace {

constexpr std::size_t kTabledRows = kSmallestGlynn - 1;
constexpr std::size_t kPatterns = 1U << kTabledRows;

struct GlynnTable {
  struct alignas(64) ByPattern : std::array<double, kPatterns> {};

  ByPattern signs{};
  std::vector<ByPattern> sums;  // by column
  double prime = 0;             // 0 for plain floating point
  std::size_t run = 64;         // the factors that a residue can take before it must be reduced
};

}  // namespace
}  // namespace exactable

#define LANE_KERNEL "permanent/glynn_kernel.h"
#include "numeric/lanes/each_level.h"

namespace exactable {
namespace {

constexpr std::uint32_t kPrimeLimit = 1U << 23U;
constexpr std::uint64_t kBlockSteps = 1024;

using Dense = std::vector<std::vector<double>>;

Dense dense(const SparseMatrix& matrix, double prime) {
  Dense rows(matrix.columns, std::vector<double>(matrix.columns));
  for (std::size_t i = 0; i < rows.size(); ++i) {
    for (const auto& entry : matrix.rows[i]) {
      rows[i][entry.column] = prime > 0 ? std::remainder(entry.value, prime) : entry.value;
    }
  }
  return rows;
}

// A residue is below 2^23, so its factors may come to 2^29 before a double would round.
std::size_t run_length(const SparseMatrix& matrix) {
  std::vector<double> sums(matrix.columns, 2);
  for (const auto& row : matrix.rows) {
    for (const auto& entry : row) sums[entry.column] += std::abs(entry.value);
  }
  return static_cast<std::size_t>(
      std::max(1.0, 29 / std::log2(*std::max_element(sums.begin(), sums.end()))));
}

// The product of the rows' absolute sums bounds the permanent. One more bit holds its sign.
double bits_needed(const SparseMatrix& matrix) {
  double bits = 2;
  for (const auto& row : matrix.rows) {
    double sum = 0;
    for (const auto& entry : row) sum += std::abs(entry.value);
    bits += std::log2(sum);
  }
  return bits;
}

GlynnTable tabulate(const Dense& rows) {
  GlynnTable table{{}, std::vector<GlynnTable::ByPattern>(rows.size())};
  for (unsigned pattern = 0; pattern < kPatterns; ++pattern) {
    table.signs[pattern] = __builtin_parity(pattern) != 0 ? -1 : 1;
    for (std::size_t j = 0; j < rows.size(); ++j) {
      double& sum = table.sums[j][pattern] = rows[0][j];
      for (std::size_t i = 0; i < kTabledRows; ++i)
        sum += ((pattern >> i & 1U) != 0 ? -1 : 1) * rows[i + 1][j];
    }
  }
  return table;
}

// The other rows' signs go in Gray code order, so that each step changes one. Every block starts
// afresh, which keeps rounding errors from piling up.
SignedSum sum_terms(const SparseMatrix& matrix, double prime, const RunSettings& settings) {
  const Dense rows = dense(matrix, prime);
  GlynnTable table = tabulate(rows);
  table.prime = prime;
  if (prime > 0) table.run = run_length(matrix);
  const std::uint64_t steps = std::uint64_t{1} << (rows.size() - kSmallestGlynn);
  const std::uint64_t length = std::min(steps, kBlockSteps);
  CompensatedSum value;
  double size = 0;
  const BlockWorker worker = [&](std::uint64_t block) -> BlockMerge {
    std::vector<double> rest(rows.size());
    const auto add_row = [&](std::size_t bit, std::uint64_t step, double times) {
      const double sign = ((step ^ step >> 1U) >> bit & 1U) != 0 ? -times : times;
      for (std::size_t j = 0; j < rest.size(); ++j) rest[j] += sign * rows[kSmallestGlynn + bit][j];
    };
    const std::uint64_t first = block * length;
    for (std::size_t bit = 0; bit + kSmallestGlynn < rows.size(); ++bit) add_row(bit, first, 1);
    SignedSum part;
    for (std::uint64_t step = first; step < first + length; ++step) {
      if (step > first) add_row(static_cast<std::size_t>(__builtin_ctzll(step)), step, 2);
      const SignedSum terms = LANE_FUNCTION(settings.lanes, glynn_terms)(table, rest.data());
      part = {part.value + (step % 2 == 0 ? terms.value : -terms.value), part.size + terms.size};
    }
    return [&, part] {
      value += part.value;
      if (prime > 0) value = CompensatedSum(std::fmod(value.value(), prime));
      size += part.size;
      return false;
    };
  };
  run_blocks(steps / length, settings.threads, [&] { return BlockWorker(worker); });
  return {value.value(), size};
}

std::uint32_t prime_below(std::uint32_t number) {
  for (bool prime = false; !prime;) {
    --number;
    prime = true;
    for (std::uint32_t factor = 2; prime && factor * factor <= number; ++factor)
      prime = number % factor != 0;
  }
  return number;
}

}  // namespace

double glynn_work(const SparseMatrix& matrix, bool every_digit) {
  if (!matrix.square() || matrix.columns < kSmallestGlynn || matrix.columns > 60) return INFINITY;
  const auto n = static_cast<double>(matrix.columns);
  const double plain = 2e4 + 0.03 * n * std::exp2(n - 1);
  return every_digit ? plain * std::ceil(bits_needed(matrix) / 23) * (1 + 2.0 / run_length(matrix))
                     : plain;
}

SignedSum glynn(const SparseMatrix& matrix, const RunSettings& settings) {
  const SignedSum sum = sum_terms(matrix, 0, settings);
  const double share = std::exp2(1.0 - static_cast<double>(matrix.columns));
  return {sum.value * share, sum.size * share};
}

BigInteger glynn_digits(const SparseMatrix& matrix, const RunSettings& settings) {
  BigInteger value = 0;
  BigInteger modulus = 1;
  for (std::uint32_t prime = kPrimeLimit;
       static_cast<double>(msb(modulus)) < bits_needed(matrix);) {
    prime = prime_below(prime);
    const auto sum = static_cast<std::int64_t>(sum_terms(matrix, prime, settings).value);
    // Adds the multiple of `modulus` that makes 2^(n - 1) * value equal to the sum.
    const std::int64_t patterns = std::int64_t{1} << (matrix.columns - 1);
    const BigInteger inverse = powm(modulus * patterns % prime, prime - 2, prime);
    value += modulus * (((sum - value * patterns) % prime + prime) * inverse % prime);
    modulus *= prime;
  }
  return 2 * value > modulus ? value - modulus : value;
}

}  // namespace exactable
