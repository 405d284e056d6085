#include "plan/engines.h"

#include <stdexcept>

#include "engines/direct/direct.h"
#include "engines/exact/exact.h"
#include "engines/ips/ips.h"
#include "engines/mcmc/mcmc.h"
#include "engines/sis/sis.h"
#include "engines/tail/tail.h"

namespace exactable {
namespace {

std::vector<const Engine*> all_engines() {
  return {&exact_engine(), &direct_engine(), &sis_engine(),
          &ips_engine(),   &mcmc_engine(),   &tail_engine()};
}

}  // namespace

std::vector<const Engine*> engines_for(Goal goal) {
  const std::vector<const Engine*> all = all_engines();
  return subset(all, which(all.size(), [&](std::size_t i) { return all[i]->does(goal); }));
}

const Engine& engine_named(const std::string& name) {
  for (const Engine* engine : all_engines()) {
    if (engine->name() == name) return *engine;
  }
  throw std::invalid_argument("There is no engine \"" + name + "\".");
}

}  // namespace exactable
