#include "engines/mcmc/mcmc.h"

#include <utility>

#include "engines/chains/jumps.h"
#include "engines/chains/local.h"
#include "engines/common/as_sampler.h"
#include "engines/mcmc/arms.h"

namespace exactable {
namespace {

// Its choices are those of the sampler that helps it, if any, and then its `work`.
SharedSampler chain_sampler(const TableProblem& problem, const LazySampler& independent,
                            double work) {
  ChainKind chain = local_chain(problem);
  const Fiber& fiber = problem.fiber;
  chain.connects = chain.connects && has_no_barriers(fiber);
  const std::optional<Table>& known = fiber.observed ? fiber.observed : problem.fit.some_table;
  const SharedSampler helper = chain.connects && known ? nullptr : independent();
  if (!chain.connects) chain = with_jumps(std::move(chain), helper, fiber);
  std::unique_ptr<TableSampler> sampler = arms_sampler(
      problem, known ? *known : any_table(*helper, problem), std::move(chain), independent, work);
  if (helper) sampler->choices = helper->choices;
  sampler->choices.push_back(work);
  return sampler;
}

class McmcEngine final : public TableEngine {
 public:
  std::string name() const override { return "mcmc"; }
  Approach approach() const override { return Approach::kChain; }

  SharedSampler tables(const TableProblem& problem, const std::vector<double>& choices,
                       const LazySampler& independent) const override {
    return chain_sampler(problem, independent,
                         choices.empty() ? problem.run.budget.for_planning() : choices.back());
  }

  // At best, each sweep gives a new table.
  double forecast(const TableProblem& problem) const override {
    return local_chain(problem).work_per_sweep_of_one();
  }
};

}  // namespace

const TableEngine& mcmc_engine() {
  static const McmcEngine engine;
  return engine;
}

}  // namespace exactable
