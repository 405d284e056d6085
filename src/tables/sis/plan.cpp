#include "tables/sis/plan.h"

#include <algorithm>
#include <cmath>

#include "core/checkpoint.h"
#include "core/refusal.h"
#include "fiber/lattice.h"
#include "fiber/precision.h"

namespace exactable {
namespace {

constexpr double kWidestListedSd = 3.5;
constexpr std::int64_t kSteepestFactored = 8;
constexpr double kLargestExactFloat = 1U << 21U;  // with room to spare for sums

void add_factors(Step& step, const SettledCell& cell) {
  const auto member = static_cast<std::uint32_t>(step.cells.size());
  const float per_step = static_cast<float>(cell.slope) * cell.precision;
  for (std::int32_t i = 0; i < std::abs(cell.slope); ++i) {
    const auto gained = static_cast<float>(i + 1);
    const auto lost = static_cast<float>(-i);
    if (cell.slope > 0) step.rising.push_back({member, cell.precision, per_step, gained, lost});
    if (cell.slope < 0) step.falling.push_back({member, cell.precision, per_step, lost, gained});
  }
}

// Gives each cell to the last step whose move touches it. SettledCell::cell is still a position.
CellwisePlan assign_cells(const Walk& model, bool flat) {
  const std::vector<Move>& moves = model.lattice.moves;
  std::vector<std::vector<Indexed<std::uint32_t>>> touches(model.cells.size());
  std::vector<double> reach(model.cells.size());
  for (std::uint32_t t = 0; t < moves.size(); ++t) {
    for (const CellChange& change : moves[t]) {
      const std::int32_t amount = narrow(static_cast<double>(change.amount));
      touches[change.cell].push_back({t, static_cast<std::uint32_t>(amount)});
      reach[change.cell] += std::pow(amount, 2) * (1 + model.variances[moves[t].front().cell]);
    }
  }

  CellwisePlan plan;
  plan.flat = flat;
  plan.steps.resize(moves.size());
  for (std::size_t k = 0; k < model.cells.size(); ++k) {
    narrow(20 * std::sqrt(reach[k]));
    const std::int32_t origin = narrow(static_cast<double>((*model.lattice.origin)[k]));
    if (touches[k].empty()) {
      if (origin < 0) throw EmptyFiber();
      plan.fixed.emplace_back(k, origin);
      continue;
    }
    Step& step = plan.steps[touches[k].back().index];
    const auto slope = static_cast<std::int32_t>(touches[k].back().value);
    touches[k].pop_back();
    SettledCell cell{k,
                     origin,
                     slope,
                     1 / static_cast<float>(slope),
                     static_cast<float>(1 / model.variances[k]),
                     static_cast<float>(origin - model.means[k]),
                     !flat && std::abs(slope) > kSteepestFactored,
                     std::move(touches[k]),
                     {}};
    for (const auto& entry : model.constraints.column(k)) {
      cell.rows.push_back({entry.row, static_cast<float>(entry.value)});
    }
    if (!cell.gaussian && !flat) add_factors(step, cell);
    if (flat) step.flat_pull += static_cast<float>(slope * std::log1p(1 / model.means[k]));
    step.cells.push_back(std::move(cell));
  }
  return plan;
}

// The constraints' state between two steps: what the settled cells hold at the origin.
struct RowLedger {
  std::vector<double> room;    // the total, less the settled cells
  std::vector<double> excess;  // of the settled cells over their means
  Indices unsettled;
  Indices settled;

  // Going backwards, cells are unsettled one by one from a state with none left.
  explicit RowLedger(const Walk& model)
      : room(model.constraints.rows()), excess(room), unsettled(room.size()), settled(room.size()) {
    for (const auto& entry : model.constraints.entries()) ++settled[entry.row];
  }

  void unsettle(const Walk& model, const SettledCell& cell) {
    for (const auto& entry : model.constraints.column(cell.cell)) {
      room[entry.row] += 1.0 * entry.value * cell.origin;
      excess[entry.row] -= entry.value * (cell.origin - model.means[cell.cell]);
      ++unsettled[entry.row];
      --settled[entry.row];
    }
  }

  // Other rows have no excess in any table.
  bool open(std::size_t row) const { return settled[row] > 0 && unsettled[row] > 0; }
};

// The Gaussian law of the totals of the cells after a step, built up from the last step back.
// Cells that are determined, not drawn, stay in it throughout. That keeps it invertible, and
// changes nothing, as no total left for the later cells has a part along those already settled.
class Lookahead {
 public:
  explicit Lookahead(const Walk& model)
      : model_(model), precision_(model.basis, determined_variances(model)) {}

  // Sets a step's pull and stiffness, given the change in each total as its z grows by 1.
  void describe(Step& step, const std::vector<double>& change, const RowLedger& ledger) const {
    const std::vector<double> direction = subset(change, model_.basis_rows);
    const std::vector<double> weights = precision_.times(direction);
    double stiffness = 0;
    double offset = 0;
    for (std::size_t i = 0; i < weights.size(); ++i) {
      const std::size_t row = model_.basis_rows[i];
      stiffness += weights[i] * direction[i];
      if (!ledger.open(row) || std::abs(weights[i]) < 1e-13) continue;
      offset += weights[i] * ledger.excess[row];
      step.pull.push_back({static_cast<std::uint32_t>(row), static_cast<float>(weights[i])});
    }
    step.pull.resize((step.pull.size() + 3) / 4 * 4);
    // The first Edgeworth term corrects for the later cells' skewness.
    for (const auto& [cell, leverage] : later_) {
      const double third_over_second = 2 * model_.variances[cell] / model_.means[cell] - 1;
      offset -= 0.5 * third_over_second * leverage * model_.basis.dot(cell, weights.data());
    }
    step.pull_offset = static_cast<float>(offset);
    step.stiffness = static_cast<float>(std::max(stiffness, 0.0));
  }

  void include(const Step& step) {
    for (const SettledCell& cell : step.cells) later_.emplace_back(cell.cell, 1.0);
    const std::size_t lead = step.cells.front().cell;
    const double variance = model_.variances[lead];
    const std::vector<double> s = precision_.times_column(model_.basis.column(lead));
    const double spread = variance * model_.basis.dot(lead, s.data());
    const double scale = variance / (1 + spread);
    precision_.add_outer(-scale, s);
    for (auto& [cell, leverage] : later_) {
      const double shared =
          model_.variances[cell] * scale * std::pow(model_.basis.dot(cell, s.data()), 2);
      leverage = cell == lead ? spread / (1 + spread) : leverage - shared;
    }
  }

 private:
  static std::vector<double> determined_variances(const Walk& model) {
    std::vector<double> variances = model.variances;
    for (const Move& move : model.lattice.moves) variances[move.front().cell] = 0;
    return variances;
  }

  const Walk& model_;
  Precision precision_;
  std::vector<std::pair<std::size_t, double>> later_;  // cells, and their leverages
};

void choose_window(Step& step) {
  double precision = step.stiffness;
  for (const SettledCell& cell : step.cells) {
    const double own = std::pow(cell.slope, 2) * cell.precision;
    precision += own;
    if (cell.gaussian) step.stiffness += static_cast<float>(own);
  }
  step.decay = std::exp(-std::min(step.stiffness, 20.0F));
  step.variance = static_cast<float>(1 / precision);
  const double sd = std::sqrt(step.variance);
  step.window = sd > kWidestListedSd ? 0 : static_cast<std::int32_t>(std::ceil(3.3 * sd + 1));
}

double work_of(const Step& step) {
  const auto factors = static_cast<double>(step.rising.size() + step.falling.size());
  double work = 4 + 0.02 * static_cast<double>(step.pull.size()) + 0.05 * step.window * factors;
  for (const SettledCell& cell : step.cells) {
    work += 0.3 + 0.03 * static_cast<double>(cell.earlier.size() + cell.rows.size());
  }
  return work;
}

}  // namespace

CellwisePlan plan_cellwise(const TableProblem& problem) {
  const Walk& model = problem.walk();
  CellwisePlan plan = assign_cells(model, problem.fiber.law == Law::kUniform);
  plan.rows = model.constraints.rows();
  const std::vector<bool> nonnegative = model.constraints.nonnegative_rows();
  Lookahead lookahead(model);
  RowLedger ledger(model);
  for (auto step = plan.steps.rbegin(); step != plan.steps.rend(); ++step) {
    checkpoint();
    std::vector<double> change(plan.rows);
    for (const SettledCell& cell : step->cells) {
      for (const auto& entry : model.constraints.column(cell.cell)) {
        change[entry.row] += 1.0 * entry.value * cell.slope;
      }
    }
    for (std::uint32_t row = 0; row < plan.rows; ++row) {
      if (change[row] == 0) continue;
      const auto slope = static_cast<float>(change[row]);
      const bool limits = nonnegative[row] && problem.fiber.totals[row] < kLargestExactFloat;
      step->rows.push_back({row, slope, 1 / slope, static_cast<float>(ledger.room[row]), limits});
    }
    lookahead.describe(*step, change, ledger);
    plan.largest_step = std::max(
        {plan.largest_step, step->cells.size(), step->rising.size() + step->falling.size()});

    lookahead.include(*step);
    for (SettledCell& cell : step->cells) {
      ledger.unsettle(model, cell);
      cell.cell = model.cells[cell.cell];
    }
  }
  for (auto& [cell, count] : plan.fixed) cell = model.cells[cell];
  return plan;
}

CellwisePlan tempered(CellwisePlan plan, float temper) {
  for (Step& step : plan.steps) {
    step.stiffness *= temper;
    step.pull_offset *= temper;
    step.flat_pull *= temper;
    for (Indexed<float>& term : step.pull) term.value *= temper;
    choose_window(step);
    plan.work += work_of(step) + (plan.flat ? 15 : 0);
  }
  return plan;
}

}  // namespace exactable
