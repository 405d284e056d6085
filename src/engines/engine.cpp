#include "engines/engine.h"

#include "engines/common/pilot.h"

namespace exactable {

double Engine::expected_work(const TableProblem& problem, const LazySampler& best) const {
  return work_per_effective_draw(*best(), problem);
}

}  // namespace exactable
