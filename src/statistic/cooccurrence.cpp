#include "statistic/cooccurrence.h"

#include <algorithm>
#include <cfloat>
#include <memory>
#include <utility>

#include "numeric/compensated_sum.h"
#include "run/checkpoint.h"
#include "statistic/tracker.h"

namespace exactable {
namespace {
enum class Pairing { kCScore, kSquare, kNodf };
}  // namespace
}  // namespace exactable

#define LANE_KERNEL "statistic/cooccurrence_kernel.h"
#include "numeric/lanes/each_level.h"

namespace exactable {
namespace {

// In a sparse matrix few pairs share anything, so only those are visited.
double sum_sharing_pairs(Pairing pairing, const BitMatrices& bits, std::size_t lane) {
  std::vector<std::pair<std::size_t, std::size_t>> ones;
  std::vector<double> sums(bits.rows());
  bits.each_one(lane, [&](std::size_t i, std::size_t j) {
    ones.emplace_back(i, j);
    ++sums[i];
  });
  std::vector<std::vector<std::uint32_t>> earlier_rows(bits.columns());
  Table shared(bits.rows());
  std::vector<std::uint32_t> partners;
  double total = 0;
  double earlier_ones = 0;
  for (auto one = ones.begin(); one != ones.end();) {
    const std::size_t i = one->first;
    for (; one != ones.end() && one->first == i; ++one) {
      for (const std::uint32_t k : earlier_rows[one->second]) {
        if (shared[k]++ == 0) partners.push_back(k);
      }
      earlier_rows[one->second].push_back(static_cast<std::uint32_t>(i));
    }
    for (const std::uint32_t k : partners) {
      const double s = std::exchange(shared[k], 0);
      if (pairing == Pairing::kCScore) total += s * (s - sums[i] - sums[k]);
      if (pairing == Pairing::kSquare) total += s * s;
      if (pairing == Pairing::kNodf && sums[i] != sums[k])
        total += 100 * s / std::min(sums[i], sums[k]);
    }
    partners.clear();
    if (pairing == Pairing::kCScore) total += sums[i] * earlier_ones;
    earlier_ones += sums[i];
  }
  return total;
}

BitMatrices packed(const TableBatch& batch, std::size_t rows, std::size_t columns) {
  BitMatrices bits(rows, columns);
  for (std::size_t lane = 0; lane < batch.size; ++lane) {
    batch.each_count(lane, [&](std::size_t cell, std::int32_t /*count*/) {
      if (cell < rows * columns) bits.set(cell % rows, cell / rows, lane);
    });
  }
  return bits;
}

// For a matrix whose row sums are fixed. It keeps the columns that each pair of rows shares, as of
// the last move that was proposed, and takes that move back unless it was accepted.
class PairTracker final : public Tracker {
 public:
  PairTracker(Pairing pairing, const Statistic& statistic, const Fiber& fiber)
      : pairing_(pairing), statistic_(statistic), fiber_(fiber), sums_(fiber.margin(0)) {}

  double start(const Table& table) override {
    const std::size_t rows = sums_.size();
    table_.assign(table.size(), 0);
    shared_.assign(rows * rows, 0);
    for (std::size_t cell = 0; cell < table.size(); ++cell) {
      if (table[cell] != 0) flip(cell, 1);
    }
    pending_.clear();
    const double total = statistic_.at(fiber_, table) * pairs();
    total_ = CompensatedSum(pairing_ == Pairing::kNodf ? total : std::round(total));
    return propose({});
  }

  double propose(Span<CellChange> move) override {
    for (const auto& [cell, amount] : pending_) flip(cell, -amount);
    pending_.assign(move.begin(), move.end());
    change_ = 0;
    for (const auto& [cell, amount] : move) change_ += flip(cell, amount);
    work += 3.0 * static_cast<double>(move.size() * sums_.size());
    return (total_.value() + change_) / pairs();
  }

  void accept() override {
    total_ += change_;
    pending_.clear();
  }

 private:
  double pairs() const { return 0.5 * sums_.size() * (sums_.size() - 1.0); }

  // Returns the change in the sum over the pairs.
  double flip(std::size_t cell, std::int64_t amount) {
    const std::size_t rows = sums_.size();
    const std::size_t i = cell % rows;
    const std::int32_t* column = &table_[cell - i];
    double change = 0;
    table_[cell] = 0;
    for (std::size_t k = 0; k < rows; ++k) {
      if (column[k] == 0) continue;
      std::int32_t& shared = shared_[std::min(i, k) * rows + std::max(i, k)];
      const double both = 2.0 * shared + static_cast<double>(amount);  // before plus after
      shared += static_cast<std::int32_t>(amount);
      change += pairing_ == Pairing::kCScore   ? both - sums_[i] - sums_[k]
                : pairing_ == Pairing::kSquare ? both
                : sums_[i] != sums_[k]         ? 100.0 / std::min(sums_[i], sums_[k])
                                               : 0;
    }
    table_[cell] = amount > 0 ? 1 : 0;
    return change * static_cast<double>(amount);
  }

  Pairing pairing_;
  const Statistic& statistic_;
  const Fiber& fiber_;
  Table sums_;
  Table table_;
  Table shared_;
  Move pending_;
  CompensatedSum total_;
  double change_ = 0;
};

}  // namespace

Statistic cooccurrence_statistic(const std::string& name, const Fiber& fiber, std::size_t rows,
                                 LaneLevel lanes) {
  const Pairing pairing = name == "c_score" ? Pairing::kCScore
                          : name == "s2"    ? Pairing::kSquare
                                            : Pairing::kNodf;
  const std::size_t columns = fiber.shown_cells() / rows;
  const double pairs = 0.5 * rows * (rows - 1.0);
  const double dense_work = pairs * (0.2 + 0.12 * std::ceil(columns / 32.0));
  double sparse_work = INFINITY;
  if (fiber.is_incidence()) {
    sparse_work = 0.05 * fiber.cells();
    for (const std::int32_t sum : fiber.margin(1)) sparse_work += sum * (30 + 2.0 * sum);
  }

  const auto evaluate = [=](const TableBatch& batch, Batched<double>& values) {
    values.fill(0);
    if (!batch.packed()) {
      LANE_FUNCTION(lanes, sum_pairs)(pairing, packed(batch, rows, columns), values);
    } else if (dense_work < sparse_work) {
      LANE_FUNCTION(lanes, sum_pairs)(pairing, batch.bits, values);
    } else {
      for (std::size_t lane = 0; lane < batch.size; ++lane) {
        values[lane] = sum_sharing_pairs(pairing, batch.bits, lane);
      }
    }
    for (double& value : values) value /= pairs;
  };
  // Only NODF has terms that are not whole.
  const Ties ties{
      pairing == Pairing::kNodf ? 1e-12 + 4 * DBL_EPSILON * std::sqrt(pairs) : 4 * DBL_EPSILON, 0};
  Statistic statistic{evaluate, ties, std::min(dense_work, sparse_work), true, nullptr};
  if (fiber.is_incidence() && rows <= 5000) {
    statistic.track = [pairing](const Statistic& itself, const Fiber& of) {
      return std::make_unique<PairTracker>(pairing, itself, of);
    };
  }
  return statistic;
}

}  // namespace exactable
