#include <algorithm>
#include <utility>

#include "engines/exact/groups.h"
#include "engines/exact/margins.h"
#include "numeric/state_table.h"

namespace exactable {
namespace {

// Rows of Pascal's triangle, each computed as far as it is asked for.
template <class Number>
class Binomials {
 public:
  const Number& operator()(std::size_t n, std::size_t k) {
    if (rows_.size() <= n) rows_.resize(n + 1, {Number(1)});
    std::vector<Number>& row = rows_[n];
    k = std::min(k, n - k);
    while (row.size() <= k) row.push_back(row.back() * (n + 1 - row.size()) / row.size());
    return row[k];
  }

 private:
  std::vector<std::vector<Number>> rows_;
};

}  // namespace

BigInteger count_by_groups(const Fiber& fiber, Meter& meter) {
  const Groups groups(fiber, meter);
  StateTable states(groups.start.size());
  states.number_of(groups.start.data());
  std::vector<BigInteger> counts{1};
  Binomials<BigInteger> choose;
  BigInteger ways;
  BigInteger product;
  double held = 0;
  for (std::size_t j = 0; j < groups.columns.sums.size(); ++j) {
    StateTable next(states.width());
    std::vector<BigInteger> next_counts;
    const double limbs = 2.0 + counts.front().backend().size();
    const double bytes = next.bytes_per_state() + 64 + 16 * limbs;
    for (std::size_t node = 0; node < states.size(); ++node) {
      groups.each_way(states[node], j,
                      [&](const Groups::Descents& descents, const std::int32_t* state) {
                        ways = 1;
                        for (const Groups::Descent& descent : descents)
                          ways *= choose(descent.among, descent.moved);
                        const std::size_t target = next.number_of(state);
                        meter.spend(40 + next.work_per_lookup() + 3 * limbs,
                                    target == next_counts.size() ? bytes : 0);
                        if (target == next_counts.size()) next_counts.emplace_back();
                        next_counts[target] += multiply(product, counts[node], ways);
                      });
    }
    meter.release(std::exchange(held, bytes * static_cast<double>(next.size())));
    states = std::move(next);
    counts = std::move(next_counts);
  }
  return counts.front();
}

}  // namespace exactable
