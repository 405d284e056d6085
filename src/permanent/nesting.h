#pragma once

// Nesting importance sampling (Harviainen and Koivisto 2024). Columns take rows in turn, each with
// chance proportional to its entry times an upper bound on the permanent of what would be left. The
// bound nests: those products add up to no more than the bound before. So no weight exceeds the
// bound on the whole matrix. The first `depth` columns, the deep ones, are summed exactly.

#include <cstdint>
#include <vector>

#include "estimate/tally.h"
#include "permanent/balance.h"
#include "run/meter.h"

namespace exactable {

enum class RowBound { kNaive, kHuber };

// The rows that a column may take.
struct Candidate {
  std::uint32_t row;
  float weight;  // the entry over the row's bound on the later columns
  float factor;  // the entry over the weight, relative to the row's bound past the deep columns
};

// The deep columns are summed exactly, by a sweep in which a row either takes one of them or
// passes, at the price of its bound on the rest.
struct DeepLayer {
  struct Edge {
    std::uint32_t to;
    std::int32_t column;  // negative for a pass
    double chance;        // cumulative, within its node
  };

  std::uint32_t row = 0;
  std::vector<std::uint32_t> first;
  std::vector<Edge> edges;
};

struct NestingPlan {
  std::size_t size = 0;
  std::size_t depth = 0;
  double log_bound = 0;  // on the permanent
  double work = 0;
  std::vector<DeepLayer> layers;
  std::vector<std::uint32_t> columns;  // the matrix's number for each, in the plan's order
  std::vector<std::vector<Candidate>> candidates;  // for each column past the depth
};

// A square, irreducible, positive matrix, scaled and ordered to make its bounds tight.
class NestingBounds {
 public:
  NestingBounds(const SparseMatrix& matrix, RowBound bound);

  std::size_t size() const { return columns_.size(); }

  // An upper estimate of the edges that a plan of some depth holds.
  double edges_at(std::size_t depth) const;

  NestingPlan plan(std::size_t depth, Meter& meter) const;

 private:
  SparseMatrix deep_part(std::size_t depth) const;

  ScaledMatrix own_;  // with its columns renumbered, and each row sorted
  std::vector<std::uint32_t> columns_;
  std::vector<std::uint32_t> row_order_;
  std::vector<std::vector<double>> bounds_;  // of each row, from each entry on
};

// Weights are relative to the bound, so they lie in [0, 1]. For the engine "rejection", each draw
// is kept with that chance and then weighs 1, which gives the weighted law exactly. `block` is the
// number of the matrix's irreducible block that the plan is for. The plan must outlive the sampler.
Sampler nesting_sampler(const NestingPlan& plan, LaneLevel lanes, const std::string& engine,
                        std::size_t block, bool keeps_draws);

}  // namespace exactable
