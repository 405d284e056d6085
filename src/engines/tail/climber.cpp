#include "engines/tail/climber.h"

#include <algorithm>

namespace exactable {

Terrain::Terrain(const TableProblem& given, const Statistic& measured)
    : problem(given), statistic(measured), moves(moves_for(given)) {
  const Fiber& fiber = problem.fiber;
  double total = 0;
  for (std::size_t cell = 0; cell < fiber.cells(); ++cell) {
    log_odds.push_back(fiber.odds[cell] > 0 ? std::log(fiber.odds[cell]) : 0);
    total += (*fiber.observed)[cell];
  }
  log_factorials.resize(static_cast<std::size_t>(std::min(total + 2, 65536.0)));
  for (std::size_t u = 0; u < log_factorials.size() && fiber.law != Law::kUniform; ++u) {
    log_factorials[u] = log_factorial(static_cast<double>(u));
  }
}

Climber::Climber(const Terrain& terrain, Scale scale, double sweep)
    : terrain_(terrain),
      scale_(scale),
      moves_(terrain.moves.make(sweep)),
      tracker_(tracker_of(terrain.statistic, terrain.problem.fiber)) {}

void Climber::start(const Table& table, const Table& origin, const Ladder& ladder, StreamKey key) {
  table_ = table;
  random_ = Random(key);
  moves_->start(table_);
  value_ = scale_(tracker_->start(table_));
  log_weight_ = 0;
  for (const std::size_t cell : terrain_.problem.fit.support) {
    log_weight_ += terrain_.log_gain(cell, origin[cell], table_[cell]);
  }
  follow(ladder);
}

void Climber::follow(const Ladder& ladder, double heat) {
  ladder_ = &ladder;
  heat_ = heat;
  place_ = ladder.place(value_, std::min(place_.rung, ladder.gaps() - 1));
  score_ = ladder.inverse_temperature(value_) * (log_weight_ + ladder.height(place_));
}

}  // namespace exactable
