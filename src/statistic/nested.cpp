#include "statistic/nested.h"

#include <utility>

#include "fit/rank.h"
#include "run/sampler.h"

namespace exactable {
namespace {

Constraints stacked(const Constraints& top, const Constraints& bottom) {
  Constraints both(top.rows() + bottom.rows());
  for (std::size_t cell = 0; cell < top.cells(); ++cell) {
    both.add_column();
    for (const auto& entry : top.column(cell)) both.add_entry(entry.row, entry.value);
    for (const auto& entry : bottom.column(cell))
      both.add_entry(top.rows() + entry.row, entry.value);
  }
  return both;
}

}  // namespace

NestedStatistic distance_between_fits(const Statistic& own, const Fiber& fiber, const Fit& fit,
                                      Fiber larger) {
  const auto rank = [&](const Constraints& a) { return rank_of(a.with_cells(fit.support)); };
  const std::size_t parameters = rank(larger.constraints);
  if (rank(stacked(larger.constraints, fiber.constraints)) != parameters) {
    throw Refusal("`against` must contain the model under test, but it lacks some of its terms.");
  }
  larger.odds = fiber.odds;
  const auto entries = static_cast<double>(larger.constraints.entries().size());
  const double work = 2000 + entries * (larger.perfect_sequence() ? 40
                                        : larger.hierarchy        ? 300
                                                                  : 1000);

  const auto evaluate = [own, larger = std::move(larger)](const TableBatch& batch,
                                                          Batched<double>& values) {
    values.fill(0);
    Fiber refitted = larger;
    Table& table = refitted.observed.emplace(larger.cells());
    for (std::size_t lane = 0; lane < batch.size; ++lane) {
      if (batch.log_weights[lane] == kDeadEnd) continue;
      batch.copy_table(lane, table.data(), table.size());
      refitted.totals = refitted.constraints.times(table);
      const Fit closer = fit_model(refitted);
      for (const CellSum::Term& term : own.cell_sum->terms()) {
        values[lane] += own.cell_sum->value(term, closer.means[term.cell]);
      }
    }
  };
  // The larger fit has its own rounding error.
  return {
      {evaluate, Ties{1e-9 + own.ties->relative, 1e-9 + own.ties->absolute}, work, true, nullptr},
      parameters - (fit.support.size() - fit.df)};
}

}  // namespace exactable
