#include "engines/mcmc/mcmc.h"

#include <utility>

#include "engines/common/as_sampler.h"
#include "engines/mcmc/alternating.h"
#include "engines/mcmc/arms.h"
#include "engines/mcmc/curveball.h"
#include "engines/mcmc/cycle_chain.h"
#include "engines/mcmc/jumps.h"
#include "engines/mcmc/metropolis.h"

namespace exactable {
namespace {

// Its choices are those of the sampler that helps it, if any, and then its `work`.
SharedSampler chain_sampler(const TableProblem& problem, const LazySampler& independent,
                            double work) {
  ChainKind chain = local_chain(problem);
  // Uneven odds can all but cut a fiber that the moves connect.
  const Fiber& fiber = problem.fiber;
  chain.connects = chain.connects && (fiber.has_even_odds() || fiber.counts_tables());
  const std::optional<Table>& known = fiber.observed ? fiber.observed : problem.fit.some_table;
  const SharedSampler helper = chain.connects && known ? nullptr : independent();
  if (!chain.connects) chain = with_jumps(std::move(chain), helper, fiber);
  std::unique_ptr<TableSampler> sampler = arms_sampler(
      problem, known ? *known : any_table(*helper, problem), std::move(chain), independent, work);
  if (helper) sampler->choices = helper->choices;
  sampler->choices.push_back(work);
  return sampler;
}

class McmcEngine final : public Engine {
 public:
  std::string name() const override { return "mcmc"; }
  Approach approach() const override { return Approach::kChain; }

  Samplers samplers(const TableProblem& problem, const LazySampler& independent) const override {
    return {chain_sampler(problem, independent, problem.run.budget.for_planning())};
  }

  SharedSampler rebuild(const TableProblem& problem, const std::vector<double>& choices,
                        const LazySampler& independent) const override {
    return chain_sampler(problem, independent, choices.back());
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
  if (!problem.fiber.is_incidence()) return metropolis_chain(problem);
  ChainKind trades = curveball_chain(problem);
  if (trades.connects || problem.fit.df == 0) return trades;
  if (swaps_per_trade(problem) < 0.5) return cycle_chain(problem);
  return alternating(std::move(trades), cycle_chain(problem));
}

}  // namespace exactable
