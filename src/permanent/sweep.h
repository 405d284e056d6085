#pragma once

// The exact permanent of a sparse matrix, by a sweep: dynamic programming over its rows. A column
// is open from its first row to its last, and the state is the set of open columns that are taken.

#include <array>
#include <cstdint>
#include <cstring>
#include <utility>
#include <vector>

#include "numeric/state_table.h"
#include "permanent/matrix.h"
#include "run/meter.h"

namespace exactable {

// An order of the rows that keeps few columns open, whatever their order in the matrix.
std::vector<std::uint32_t> narrow_order(const SparseMatrix& matrix);

class Sweep {
 public:
  static constexpr std::int32_t kSkip = -1;

  // In a square matrix nothing is optional. Otherwise the more numerous lines are.
  Sweep(const SparseMatrix& matrix, const std::vector<std::uint32_t>& order);

  // Estimates from a bound on the states. They are infinite past 64 open columns.
  double edges() const { return edges_; }
  double widest_layer() const { return widest_layer_; }

  // For each row in order, calls edge(row, from, to, entry), with the index in the row of the
  // entry taken or kSkip, and then done(row, nodes). It ends on one node.
  template <class Edge, class Done>
  void run(Meter& meter, double work_per_edge, double bytes_per_node, Edge edge, Done done) const {
    StateTable states(2);
    const std::array<std::int32_t, 2> none{};
    states.number_of(none.data());
    const double bytes = bytes_per_node + states.bytes_per_state();
    for (const Line& line : lines_) {
      StateTable next(2);
      for (std::uint32_t node = 0; node < states.size(); ++node) {
        std::uint64_t taken = 0;
        std::memcpy(&taken, states[node], sizeof taken);
        const std::size_t known = next.size();
        double edges = 0;
        const auto go = [&](std::uint64_t after, std::int32_t entry) {
          if (!columns_optional_ && (after & line.closing) != line.closing) return;
          after &= ~line.closing;
          std::array<std::int32_t, 2> state{};
          std::memcpy(state.data(), &after, sizeof after);
          edge(line.row, node, next.number_of(state.data()), entry);
          ++edges;
        };
        for (std::size_t k = 0; k < line.bits.size(); ++k) {
          if ((taken & line.bits[k]) == 0) go(taken | line.bits[k], static_cast<std::int32_t>(k));
        }
        if (rows_optional_) go(taken, kSkip);
        meter.spend(line.bits.size() + edges * (work_per_edge + next.work_per_lookup()),
                    bytes * static_cast<double>(next.size() - known));
      }
      meter.release(bytes * static_cast<double>(states.size()));
      done(line.row, next.size());
      states = std::move(next);
    }
  }

 private:
  struct Line {
    std::uint32_t row;
    std::vector<std::uint64_t> bits;  // of its entries' columns
    std::uint64_t closing = 0;
  };

  std::vector<Line> lines_;
  bool rows_optional_;
  bool columns_optional_;
  double edges_ = 0;
  double widest_layer_ = 1;
};

}  // namespace exactable
