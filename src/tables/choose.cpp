#include "tables/choose.h"

#include <utility>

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

// An independent sampler connects the chain where its own moves may not, and gives it a start.
std::unique_ptr<TableSampler> chain_sampler(const TableProblem& problem) {
  const auto independent = [&]() -> std::shared_ptr<const TableSampler> {
    return std::move(samplers_of(independent_engine(problem.fiber), problem).front());
  };
  ChainKind chain = local_chain(problem);
  if (!chain.connects) chain = with_jumps(std::move(chain), independent(), problem.fiber);
  const std::optional<Table>& known =
      problem.fiber.observed ? problem.fiber.observed : problem.fit.some_table;
  return arms_sampler(problem, known ? *known : any_table(*independent(), problem),
                      std::move(chain));
}

}  // namespace

Samplers samplers_of(const std::string& engine, const TableProblem& problem) {
  problem.fit.demand_a_table();
  if (engine == "sis") return importance_samplers(problem);
  Samplers samplers;
  if (engine == "direct") samplers.push_back(direct_sampler(problem));
  if (engine == "ips") samplers.push_back(ips_sampler(problem));
  if (engine == "mcmc") samplers.push_back(chain_sampler(problem));
  return samplers;
}

std::string independent_engine(const Fiber& fiber) {
  return draws_directly(fiber) ? "direct" : "sis";
}

ChainKind local_chain(const TableProblem& problem) {
  return problem.fiber.is_incidence() ? curveball_chain(problem) : metropolis_chain(problem);
}

}  // namespace exactable
