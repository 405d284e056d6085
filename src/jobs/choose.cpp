#include "tables/choose.h"

#include <utility>

#include "tables/arms.h"
#include "tables/as_sampler.h"
#include "tables/binary/binary.h"
#include "tables/direct/direct.h"
#include "tables/ips/ips.h"
#include "tables/mcmc/curveball.h"
#include "tables/mcmc/jumps.h"
#include "tables/mcmc/metropolis.h"
#include "tables/pilot.h"
#include "tables/sis/sis.h"
#include "tables/uniform/effective_columns.h"

namespace exactable {
namespace {

Samplers importance_samplers(const TableProblem& problem) {
  Samplers samplers;
  if (problem.fiber.is_incidence()) {
    samplers = column_samplers(problem);
  } else {
    for (const bool by_rows : {false, true}) {
      if (auto sampler = effective_columns_sampler(problem, by_rows))
        samplers.push_back(std::move(sampler));
    }
    if (samplers.empty() || problem.fit.df < 200) samplers.push_back(cellwise_sampler(problem));
  }
  rank_on_pilot(problem, samplers);
  return samplers;
}

}  // namespace

std::unique_ptr<TableSampler> chain_sampler(const TableProblem& problem,
                                            std::shared_ptr<const TableSampler> independent) {
  ChainKind chain = local_chain(problem);
  const std::optional<Table>& known =
      problem.fiber.observed ? problem.fiber.observed : problem.fit.some_table;
  const auto make_independent = [&problem] {
    return samplers_of(independent_engine(problem.fiber), problem).front();
  };
  // Uneven odds can all but cut a fiber that the moves connect.
  chain.connects = chain.connects && problem.fiber.has_even_odds();
  if (!independent && !(chain.connects && known)) independent = make_independent();
  if (!chain.connects) chain = with_jumps(std::move(chain), independent, problem.fiber);
  return arms_sampler(problem, known ? *known : any_table(*independent, problem), std::move(chain),
                      [=] { return independent ? independent : make_independent(); });
}

// Independent draws are the easier to trust, so the chain has to win by a wide margin.
bool chain_is_better(const TableSampler& independent, const TableProblem& problem) {
  if (independent.work_per_table() < 1000) return false;
  const double work = work_per_effective_draw(independent, problem);
  return work > 2e5 && work > 30 * local_chain(problem).work_per_sweep_of_one();
}

Samplers samplers_of(const std::string& engine, const TableProblem& problem) {
  problem.fit.demand_a_table();
  if (engine == "sis") return importance_samplers(problem);
  Samplers samplers;
  if (engine == "direct") samplers.push_back(direct_sampler(problem));
  if (engine == "ips") samplers.push_back(ips_sampler(problem));
  if (engine == "mcmc") samplers.push_back(chain_sampler(problem, nullptr));
  return samplers;
}

std::string independent_engine(const Fiber& fiber) {
  return draws_directly(fiber) ? "direct" : "sis";
}

ChainKind local_chain(const TableProblem& problem) {
  return problem.fiber.is_incidence() ? curveball_chain(problem) : metropolis_chain(problem);
}

}  // namespace exactable
