#include "engines/chains/moves.h"

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "engines/chains/basic_moves.h"
#include "run/checkpoint.h"

namespace exactable {
namespace {

MoveSource from_list(std::vector<Move> moves) {
  return [moves = std::move(moves)](Random& random, Move& move) {
    move = moves[random.below(moves.size())];
  };
}

std::vector<Move> checked(const std::vector<Move>& moves, const Constraints& constraints) {
  for (std::size_t i = 0; i < moves.size(); ++i) {
    std::vector<double> change(constraints.cells());
    for (const CellChange& entry : moves[i]) change[entry.cell] = static_cast<double>(entry.amount);
    for (const double total : constraints.times(change)) {
      if (total == 0) continue;
      throw Refusal("Move " + std::to_string(i + 1) +
                    " in `control$moves` changes the model's sufficient statistics. Every move m "
                    "needs A m = 0.");
    }
  }
  return moves;
}

// The echelon moves all lean on the same few cells. Their differences spread the load.
std::vector<Move> short_lattice_moves(const Walk& walk) {
  std::vector<Move> moves = walk.lattice.moves;
  std::set<Move> known(moves.begin(), moves.end());
  Random random;
  const std::size_t wanted = std::min(20 * moves.size(), 3 * moves.size() + 5000);
  const std::size_t attempts = std::min(20 * wanted, 100000 + wanted);
  for (std::size_t attempt = 0; attempt < attempts && moves.size() < wanted; ++attempt) {
    if (attempt % 1024 == 0) checkpoint();
    const Move& one = moves[random.below(moves.size())];
    const Move& other = moves[random.below(moves.size())];
    Move sum = minus_multiple(one, attempt % 2 == 0 ? 1 : -1, other);
    if (sum.empty() || length_of(sum) > std::max(length_of(one), length_of(other))) continue;
    if (sum.front().amount < 0) sum = minus_multiple({}, 1, sum);
    if (known.insert(sum).second) moves.push_back(std::move(sum));
  }
  for (Move& move : moves) {
    for (CellChange& change : move) change.cell = walk.cells[change.cell];
  }
  return moves;
}

// Without three-way interaction, a 2 x J x K table moves by a cycle in one layer and its negative
// in the other (Diaconis and Sturmfels 1998).
MoveSource layered_cycles(const Hierarchy& model) {
  const auto two = static_cast<std::size_t>(std::find(model.dim.begin(), model.dim.end(), 2) -
                                            model.dim.begin());
  return [layer = model.offsets({two})[1], all_rows = model.offsets({(two + 1) % 3}),
          all_columns = model.offsets({(two + 2) % 3})](Random& random, Move& move) {
    std::size_t length = 2;
    while (length < std::min(all_rows.size(), all_columns.size()) && random.below(3) == 0) ++length;
    const Indices rows = random.distinct(length, all_rows.size());
    const Indices columns = random.distinct(length, all_columns.size());
    move.clear();
    for (std::size_t i = 0; i < length; ++i) {
      const std::size_t gains = all_rows[rows[i]] + all_columns[columns[i]];
      const std::size_t loses = all_rows[rows[i]] + all_columns[columns[(i + 1) % length]];
      move.insert(move.end(), {{gains, 1}, {loses, -1}, {gains + layer, -1}, {loses + layer, 1}});
    }
  };
}

// Mostly basic moves that avoid the cells fitted as 0. Long listed moves seldom find their counts,
// so they get a smaller share.
MoveSource basic_or_listed(MoveSource basic, std::vector<Move> moves,
                           const std::vector<double>& means) {
  double cells = 0;
  for (const Move& move : moves) cells += static_cast<double>(move.size());
  const double share = std::clamp(4 * static_cast<double>(moves.size()) / cells, 0.15, 0.7);
  return [basic = std::move(basic), listed = from_list(std::move(moves)), &means,
          listed_share = share * share](Random& random, Move& move) {
    const auto open = [&](const CellChange& change) { return means[change.cell] > 0; };
    for (int tries = random.uniform() < listed_share ? 0 : 16; tries > 0; --tries) {
      basic(random, move);
      if (std::all_of(move.begin(), move.end(), open)) return;
    }
    listed(random, move);
  };
}

bool has_layered_cycles(const Hierarchy& model) {
  const auto pair = [](const Indices& margin) { return margin.size() == 2; };
  return model.dim.size() == 3 && *std::min_element(model.dim.begin(), model.dim.end()) == 2 &&
         model.margins.size() == 3 && std::all_of(model.margins.begin(), model.margins.end(), pair);
}

}  // namespace

MoveSet choose_moves(const TableProblem& problem) {
  const Fiber& fiber = problem.fiber;
  if (!problem.options.moves.empty()) {
    return {from_list(checked(problem.options.moves, fiber.constraints)), false};
  }
  if (problem.fit.df == 0) return {from_list({Move()}), true};
  if (!fiber.hierarchy) return {from_list(short_lattice_moves(problem.walk())), false};
  const bool complete = fiber.allowed_cells().size() == fiber.cells();
  if (complete && has_layered_cycles(*fiber.hierarchy))
    return {layered_cycles(*fiber.hierarchy), true};
  const MoveSource basic = basic_moves(*fiber.hierarchy);
  const bool connects = complete && fiber.hierarchy->perfect_sequence();
  // On a full support, basic moves span the lattice.
  if (connects || problem.fit.support.size() == fiber.cells()) return {basic, connects};
  return {basic_or_listed(basic, short_lattice_moves(problem.walk()), problem.fit.means), false};
}

double spread_along(const Move& move, const TableProblem& problem) {
  double precision = 0;
  for (const auto& [cell, amount] : move) {
    const double mean = problem.fit.means[cell];
    if (mean == 0 || std::abs(amount) > INT32_MAX) return 0;
    precision += static_cast<double>(amount * amount) / variance_under(problem.fiber.law, mean);
  }
  return move.empty() ? 0 : 1 / std::sqrt(precision);
}

}  // namespace exactable
