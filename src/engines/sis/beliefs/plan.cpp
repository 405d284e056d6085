#include "engines/sis/beliefs/plan.h"

#include <algorithm>
#include <set>
#include <utility>

#include "run/checkpoint.h"

namespace exactable {
namespace {

constexpr double kMostBeliefWork = 2e7;

double belief_work_of(double size, double sum) {
  return 0.8 + size * (0.26 + 0.045 * std::min(size, sum));
}

// Rows are the first lines, and columns the rest.
struct Crossings {
  std::size_t rows;
  std::vector<Indices> crossing;  // for each line, those that meet it in a free cell
};

// The line with the fewest open cells goes next, as what it forces is then seen soonest.
Indices filling_order(const Crossings& lines) {
  Indices open;
  std::set<std::pair<std::size_t, std::size_t>> waiting;
  for (const Indices& crossing : lines.crossing) {
    if (!crossing.empty()) waiting.emplace(crossing.size(), open.size());
    open.push_back(crossing.size());
  }
  Indices order;
  while (!waiting.empty()) {
    order.push_back(waiting.extract(waiting.begin()).value().second);
    for (const std::size_t other : lines.crossing[order.back()]) {
      if (waiting.erase({open[other], other}) > 0) waiting.emplace(--open[other], other);
    }
  }
  return order;
}

// Returns a visit to the whole of each line.
std::vector<Visit> lay_out_slots(const Crossings& lines, const Indices& order, const Fit& fit,
                                 std::vector<Slot>& slots) {
  std::vector<Visit> whole;
  std::uint32_t count = 0;
  for (std::uint32_t line = 0; line < lines.crossing.size(); ++line) {
    whole.push_back({line, count, 0, false});
    count += static_cast<std::uint32_t>(lines.crossing[line].size());
  }
  slots.resize(count);
  std::vector<bool> filled(whole.size());
  for (const std::size_t line : order) {
    filled[line] = true;
    for (const std::size_t other : lines.crossing[line]) {
      if (filled[other]) continue;
      const auto row = static_cast<std::uint32_t>(std::min(line, other));
      const auto column = static_cast<std::uint32_t>(std::max(line, other) - lines.rows);
      const double mean = fit.means[row + lines.rows * column];
      const auto odds = static_cast<float>(std::clamp(mean / (1 - mean), 1e-6, 1e6));
      const std::uint32_t own = whole[line].first + whole[line].size++;
      const std::uint32_t theirs = whole[other].first + whole[other].size++;
      slots[own] = {theirs, whole[other].line, row, column, odds};
      slots[theirs] = {own, whole[line].line, row, column, odds};
    }
  }
  return whole;
}

// The lines within `reach` cells of one, the nearest first.
struct Neighbourhood {
  Indices lines;
  float boldness;  // see Visit. It is low where they are few, or their cycles are short.
};

Neighbourhood lines_near(std::size_t line, const std::vector<Visit>& open, const BeliefPlan& plan,
                         double reach, std::vector<bool>& seen) {
  Indices near{line};
  seen[line] = true;
  double cells = 0;
  double meetings = 0;  // with a line that was seen before, other than the one that led here
  for (std::size_t i = 0; i < near.size() && cells < reach; ++i) {
    const Visit& from = open[near[i]];
    meetings -= i > 0 ? 1 : 0;
    for (std::size_t slot = from.first; slot < from.first + from.size; ++slot) {
      const std::size_t other = plan.slots[slot].crossing_line;
      meetings += seen[other] ? 1 : 0;
      if (seen[other]) continue;
      seen[other] = true;
      near.push_back(other);
      cells += open[other].size;
    }
  }
  for (const std::size_t other : near) seen[other] = false;
  const bool like_a_tree = cells >= reach && meetings < 0.2 * static_cast<double>(near.size());
  const double boldness = like_a_tree ? 200 : std::min(3 + cells * cells / 1000, 100.0);
  return {std::move(near), static_cast<float>(boldness)};
}

// Messages flow inwards to the next line, and outwards from the last, which carries what it forced.
bool schedule(const Indices& order, std::vector<Visit> open, double reach, BeliefPlan& plan) {
  const auto visit = [&](std::size_t line, bool fills, float boldness) {
    if (open[line].size == 0) return;
    plan.visits.push_back({open[line].line, open[line].first, open[line].size, fills, boldness});
    plan.work += belief_work_of(open[line].size, plan.sums[line]);
  };
  std::vector<bool> seen(open.size());
  for (const std::size_t line : order) {
    checkpoint();
    const Visit own = open[line];
    const auto [near, boldness] = lines_near(line, open, plan, own.size > 1 ? reach : 0, seen);
    for (std::size_t i = near.size(); --i > 0;) visit(near[i], false, boldness);
    visit(line, true, boldness);
    open[line].size = 0;
    for (std::size_t slot = own.first; slot < own.first + own.size; ++slot) {
      Visit& other = open[plan.slots[slot].crossing_line];
      ++other.first;
      --other.size;
    }
    for (std::size_t i = 1; i < near.size(); ++i) visit(near[i], false, boldness);
    if (plan.work > kMostBeliefWork) return false;
  }
  return true;
}

}  // namespace

std::optional<BeliefPlan> plan_beliefs(const TableProblem& problem, double reach) {
  BeliefPlan plan;
  plan.sums.assign(problem.fiber.totals.begin(), problem.fiber.totals.end());
  Crossings lines{problem.fiber.hierarchy->dim[0], std::vector<Indices>(plan.sums.size())};
  for (const std::size_t cell : problem.fit.support) {
    const std::size_t row = cell % lines.rows;
    const std::size_t column = lines.rows + cell / lines.rows;
    if (problem.fit.means[cell] == 1) {
      plan.fixed.push_back(cell);
      --plan.sums[row];
      --plan.sums[column];
    } else {
      lines.crossing[row].push_back(column);
      lines.crossing[column].push_back(row);
    }
  }
  double least_work = 0;
  for (std::size_t line = 0; line < plan.sums.size(); ++line) {
    const std::size_t size = lines.crossing[line].size();
    least_work +=
        static_cast<double>(size) * belief_work_of(static_cast<double>(size), plan.sums[line]);
    plan.largest_visit = std::max(plan.largest_visit, (size + 2) * (plan.sums[line] + 2));
  }
  if (least_work > 2 * kMostBeliefWork) return std::nullopt;
  const Indices order = filling_order(lines);
  const std::vector<Visit> whole = lay_out_slots(lines, order, problem.fit, plan.slots);
  plan.warm_up = subset(whole, order);
  if (!schedule(order, whole, reach, plan)) return std::nullopt;
  // Only odds push a message further each time that it goes round a cycle.
  if (problem.fiber.counts_tables()) {
    for (Visit& visit : plan.warm_up) visit.boldness = 1000;
    for (Visit& visit : plan.visits) visit.boldness = 1000;
  }
  return plan;
}

}  // namespace exactable
