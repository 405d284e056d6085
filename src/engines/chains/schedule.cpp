#include "engines/chains/schedule.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace exactable {

MovePlan::MovePlan(const TableProblem& problem)
    : problem(problem),
      moves(choose_moves(problem)),
      uniform(problem.fiber.law == Law::kUniform),
      longest_step(std::min(problem.options.longest_step, 1e6)),
      key(problem.run.key.child(kScheduleStream)) {
  for (std::size_t cell = 0; cell < problem.fiber.cells(); ++cell) {
    const double mean = problem.fit.means[cell];
    scales.push_back(uniform ? 1 : static_cast<float>(1 / (mean + 1)));
    log_odds.push_back(mean > 0 ? std::log(problem.fiber.odds[cell]) : 0);
    log_gains.push_back(log_odds.back() + std::log(static_cast<double>(scales.back())));
  }
  const double largest = *std::max_element(problem.fit.means.begin(), problem.fit.means.end());
  log_factorials.resize(static_cast<std::size_t>(std::min(2 * largest + 50, 65536.0)));
  for (std::size_t u = 0; u < log_factorials.size(); ++u) {
    log_factorials[u] = log_factorial(static_cast<double>(u));
  }
}

double MovePlan::propose(Random& random, Move& move) const {
  moves.source(random, move);
  return spread_along(move, problem);
}

bool MovePlan::accepts(const PlannedMove& move, std::int32_t multiple, double uniform_draw,
                       const Batched<std::int32_t>* cells, std::size_t lane) const {
  const auto log_factorial_of = [this](std::size_t count) {
    return count < log_factorials.size() ? log_factorials[count]
                                         : log_factorial(static_cast<double>(count));
  };
  double log_ratio = 0;
  for (const auto& [cell, amount] : move.changes) {
    const std::int64_t change = std::int64_t{multiple} * amount;
    const std::int64_t count = cells[cell][lane] + change;
    if (count < 0 || count > INT32_MAX) return false;
    log_ratio += static_cast<double>(change) * log_odds[cell];
    if (!uniform) log_ratio += log_factorial_of(cells[cell][lane]) - log_factorial_of(count);
  }
  return log_ratio >= 0 || uniform_draw < std::exp(log_ratio);
}

Schedule::Schedule(const MovePlan& plan)
    : plan_(plan), pages_(static_cast<std::size_t>(std::max<std::int64_t>(plan.period, 1))) {}

const PlannedMove* Schedule::page(std::int64_t number) {
  if (plan_.period > 0) number %= plan_.period;
  Page& page = pages_[plan_.period > 0 ? number : 0];
  if (page.number != number) {
    page.number = number;
    write(page);
  }
  return page.moves.data();
}

void Schedule::write(Page& page) {
  Random random(plan_.key.child(page.number));
  page.moves.resize(kPage);
  page.changes.clear();
  std::array<std::size_t, kPage + 1> ends{};
  for (std::size_t i = 0; i < kPage; ++i) {
    const double sd = plan_.propose(random, move_);
    if (sd == 0) move_.clear();
    double log_gain = 0;
    for (const CellChange& change : move_) {
      const auto amount = static_cast<std::int32_t>(change.amount);
      page.changes.push_back({static_cast<std::uint32_t>(change.cell), amount});
      log_gain += amount * plan_.log_gains[change.cell];
    }
    const double reach = plan_.reach(sd);
    const bool by_factors =
        length_of(move_) * std::ceil(reach) <= kMostFactors && std::abs(log_gain) * reach < 30;
    page.moves[i] = {{}, static_cast<float>(reach), static_cast<float>(log_gain), by_factors};
    ends[i + 1] = page.changes.size();
  }
  for (std::size_t i = 0; i < kPage; ++i) {
    page.moves[i].changes = {page.changes.data() + ends[i], page.changes.data() + ends[i + 1]};
  }
}

}  // namespace exactable
