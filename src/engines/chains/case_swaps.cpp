#include "engines/chains/case_swaps.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <utility>

namespace exactable {
namespace {

// A cell is the sum of its stratum's offset and one offset for each group of variables.
struct Layout {
  Indices strata;
  std::vector<Indices> parts;  // for each group, the offset in each cell
  Indices by_stratum;          // the cells
};

class CaseSwaps final : public MoveStream {
 public:
  explicit CaseSwaps(const Layout& layout) : layout_(layout) {}

  void start(const Table& table) override {
    table_ = &table;
    cases_.clear();
    ends_.assign(1, 0);
    for (const std::size_t cell : layout_.by_stratum) {
      cases_.insert(cases_.end(), table[cell], cell);
      ends_.resize(layout_.strata[cell] + 2, cases_.size());
      ends_.back() = cases_.size();
    }
  }

  Span<CellChange> next(Random& random) override {
    first_ = random.below(cases_.size());
    const std::size_t one = cases_[first_];
    const std::size_t stratum = layout_.strata[one];
    second_ = ends_[stratum] + random.below(ends_[stratum + 1] - ends_[stratum]);
    const std::size_t other = cases_[second_];
    const Indices& part = layout_.parts[random.below(layout_.parts.size())];
    const std::size_t shift = part[other] - part[one];  // may wrap, as a negative number would
    work += 15;
    if (shift == 0 || one + shift == other) return {};
    move_ = {{{one, -1}, {one + shift, 1}, {other, -1}, {other - shift, 1}}};
    const Table& table = *table_;
    odds_of_reverse = (table[one + shift] + 1.0) * (table[other - shift] + 1.0) /
                      (1.0 * table[one] * table[other]);
    return {move_.data(), move_.data() + move_.size()};
  }

  void accept() override {
    cases_[first_] = move_[1].cell;
    cases_[second_] = move_[3].cell;
  }

 private:
  const Layout& layout_;
  const Table* table_ = nullptr;
  Indices cases_;  // their cells, stratum by stratum
  Indices ends_;
  std::size_t first_ = 0;
  std::size_t second_ = 0;
  std::array<CellChange, 4> move_{};
};

}  // namespace

std::optional<MoveKind> case_swaps(const TableProblem& problem) {
  const Fiber& fiber = problem.fiber;
  const auto cliques = fiber.perfect_sequence();
  const double cases = std::accumulate(fiber.observed->begin(), fiber.observed->end(), 0.0);
  if (!cliques || cliques->size() < 2 || fiber.law == Law::kUniform ||
      !problem.options.moves.empty() || cases > static_cast<double>(problem.fit.df)) {
    return std::nullopt;
  }
  const Hierarchy& model = *fiber.hierarchy;
  const Indices& shared = cliques->back().separator;
  const auto layout = std::make_shared<Layout>();
  std::size_t variables = shared.size();
  for (const Indices& margin : model.margins) {
    if (!without(shared, margin).empty()) return std::nullopt;
    const Indices group = without(margin, shared);
    variables += group.size();
    const Indices offsets = model.offsets(group);
    Indices& part = layout->parts.emplace_back(fiber.cells());
    for (std::size_t cell = 0; cell < part.size(); ++cell) {
      part[cell] = offsets[model.level_of(cell, group)];
    }
  }
  // The groups must share no variable, and leave none out.
  Indices left = first_indices(model.dim.size());
  for (const Indices& margin : model.margins) left = without(left, margin);
  if (!left.empty() || variables != model.dim.size()) return std::nullopt;

  Indices& cells = layout->by_stratum = first_indices(fiber.cells());
  for (const std::size_t cell : cells) layout->strata.push_back(model.level_of(cell, shared));
  std::stable_sort(cells.begin(), cells.end(),
                   [&](auto a, auto b) { return layout->strata[a] < layout->strata[b]; });
  return MoveKind{[layout](double /*sweep*/) { return std::make_unique<CaseSwaps>(*layout); },
                  true};
}

}  // namespace exactable
