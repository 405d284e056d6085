#include "permanent/exact.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "permanent/balance.h"
#include "permanent/glynn.h"
#include "permanent/sweep.h"

namespace exactable {
namespace {

ExactPermanent from_digits(const BigInteger& value) {
  return {log_of(abs(value)), value.sign(), 0, value};
}

ExactPermanent from_sum(const SignedSum& sum, double log_scale, std::size_t rows) {
  const double rounding = std::numeric_limits<double>::epsilon() * static_cast<double>(rows);
  return {std::log(std::abs(sum.value)) + log_scale, sum.value < 0 ? -1 : 1,
          rounding * sum.size / std::abs(sum.value), std::nullopt};
}

BigInteger sweep_digits(const SparseMatrix& matrix, const Sweep& sweep, Meter& meter) {
  std::vector<BigInteger> sums{1};
  std::vector<BigInteger> next;
  BigInteger term;
  double limbs = 0;
  for (const auto& row : matrix.rows) {
    double size = 1;
    for (const auto& entry : row) size += std::abs(entry.value);
    limbs += std::log2(size) / 64;
  }
  const auto edge = [&](std::uint32_t row, std::uint32_t from, std::uint32_t to,
                        std::int32_t entry) {
    if (to == next.size()) next.emplace_back();
    const double value = entry == Sweep::kSkip ? 1 : matrix.rows[row][entry].value;
    next[to] += value == 1
                    ? sums[from]
                    : multiply(term, sums[from], BigInteger(static_cast<std::int64_t>(value)));
  };
  sweep.run(meter, 30 + 0.4 * limbs, 64 + 12 * limbs, edge,
            [&](std::uint32_t /*row*/, std::size_t /*nodes*/) { sums = std::exchange(next, {}); });
  return sums.front();
}

// Rescales after each row, and adds the logs of the factors to `log_scale`.
SignedSum sweep_sum(const SparseMatrix& matrix, const Sweep& sweep, double& log_scale,
                    Meter& meter) {
  std::vector<SignedSum> sums{{1, 1}};
  std::vector<SignedSum> next;
  const auto edge = [&](std::uint32_t row, std::uint32_t from, std::uint32_t to,
                        std::int32_t entry) {
    if (to == next.size()) next.emplace_back();
    const double value = entry == Sweep::kSkip ? 1 : matrix.rows[row][entry].value;
    next[to].value += value * sums[from].value;
    next[to].size += std::abs(value) * sums[from].size;
  };
  sweep.run(meter, 3, 32, edge, [&](std::uint32_t /*row*/, std::size_t /*nodes*/) {
    sums = std::exchange(next, {});
    double largest = std::numeric_limits<double>::min();
    for (const SignedSum& sum : sums) largest = std::max(largest, sum.size);
    for (SignedSum& sum : sums) sum = {sum.value / largest, sum.size / largest};
    log_scale += std::log(largest);
  });
  return sums.front();
}

}  // namespace

ExactPermanent exact_permanent(const SparseMatrix& given, bool every_digit,
                               const RunSettings& settings, Meter& meter) {
  if (given.columns == 1) {
    const double value = given.rows[0][0].value;
    return every_digit ? from_digits(static_cast<std::int64_t>(value)) : from_sum({value, 0}, 0, 1);
  }
  ScaledMatrix own = every_digit ? ScaledMatrix{given} : scaled(given, balancing_factors(given));
  const double dense_work = glynn_work(own.matrix, every_digit);
  Sweep sweep(own.matrix, narrow_order(own.matrix));
  SparseMatrix turned = own.matrix.transposed();
  if (Sweep other(turned, narrow_order(turned)); other.edges() < sweep.edges()) {
    sweep = std::move(other);
    own.matrix = std::move(turned);
  }

  if (dense_work < 30 * sweep.edges()) {
    meter.spend(dense_work);
    if (every_digit) return from_digits(glynn_digits(own.matrix, settings));
    return from_sum(glynn(own.matrix, settings), own.log_scale, given.rows.size());
  }
  // A sparse matrix reaches only a small share of the states that its width allows.
  meter.expect(sweep.edges(), sweep.widest_layer());
  if (every_digit) return from_digits(sweep_digits(own.matrix, sweep, meter));
  const SignedSum sum = sweep_sum(own.matrix, sweep, own.log_scale, meter);
  return from_sum(sum, own.log_scale, given.rows.size());
}

}  // namespace exactable
