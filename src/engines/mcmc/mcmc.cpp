#include "engines/mcmc/mcmc.h"

#include <utility>

#include "engines/common/as_sampler.h"
#include "engines/mcmc/arms.h"
#include "engines/mcmc/curveball.h"
#include "engines/mcmc/jumps.h"
#include "engines/mcmc/metropolis.h"

namespace exactable {
namespace {

class McmcEngine final : public Engine {
 public:
  std::string name() const override { return "mcmc"; }
  Approach approach() const override { return Approach::kChain; }

  Samplers samplers(const TableProblem& problem, const LazySampler& independent) const override {
    ChainKind chain = local_chain(problem);
    // Uneven odds can all but cut a fiber that the moves connect.
    chain.connects = chain.connects && problem.fiber.has_even_odds();
    const std::optional<Table>& known =
        problem.fiber.observed ? problem.fiber.observed : problem.fit.some_table;
    const SharedSampler helper = chain.connects && known ? nullptr : independent();
    if (!chain.connects) chain = with_jumps(std::move(chain), helper, problem.fiber);
    std::unique_ptr<TableSampler> sampler = arms_sampler(
        problem, known ? *known : any_table(*helper, problem), std::move(chain), independent);
    if (helper) sampler->choices = helper->choices;  // it makes none of its own
    return {std::move(sampler)};
  }

  // At best, each sweep gives a new table.
  double expected_work(const TableProblem& problem, const LazySampler& /*best*/) const override {
    return local_chain(problem).work_per_sweep_of_one();
  }
};

}  // namespace

const Engine& mcmc_engine() {
  static const McmcEngine engine;
  return engine;
}

ChainKind local_chain(const TableProblem& problem) {
  return problem.fiber.is_incidence() ? curveball_chain(problem) : metropolis_chain(problem);
}

}  // namespace exactable
