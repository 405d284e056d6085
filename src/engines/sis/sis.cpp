#include "engines/sis/sis.h"

#include <utility>

#include "engines/common/pilot.h"
#include "engines/sis/binary/binary.h"
#include "engines/sis/cells/cells.h"
#include "engines/sis/uniform/effective_columns.h"

namespace exactable {
namespace {

// The first of a sampler's choices is its proposal, and the second that proposal's setting.
enum Proposal { kBinary, kUniform, kCells };

class SisEngine final : public Engine {
 public:
  std::string name() const override { return "sis"; }
  Approach approach() const override { return Approach::kWeighted; }
  bool does(Job /*job*/) const override { return true; }

  Samplers samplers(const TableProblem& problem, const LazySampler& /*unused*/) const override {
    Samplers found;
    const auto add = [&found](Proposal proposal, std::unique_ptr<TableSampler> sampler) {
      if (!sampler) return;
      sampler->choices.insert(sampler->choices.begin(), proposal);
      found.push_back(std::move(sampler));
    };
    if (problem.fiber.is_incidence()) {
      for (std::size_t i = 0; i < column_schemes(problem); ++i)
        add(kBinary, column_sampler(problem, i));
      if (found.empty()) {
        throw Refusal(
            "This 0/1 table is too large to fill column by column. Use `method = \"mcmc\"`.");
      }
    } else {
      for (const bool by_rows : {false, true})
        add(kUniform, effective_columns_sampler(problem, by_rows));
      if (found.empty() || problem.fit.df < 200)
        add(kCells, cellwise_sampler(problem, std::nullopt));
    }
    rank_on_pilot(problem, found);
    return found;
  }

  SharedSampler rebuild(const TableProblem& problem, const std::vector<double>& choices,
                        const LazySampler& /*unused*/) const override {
    const double setting = choices.at(1);
    switch (static_cast<int>(choices.at(0))) {
      case kBinary: return column_sampler(problem, static_cast<std::size_t>(setting));
      case kUniform: return effective_columns_sampler(problem, setting != 0);
      default: return cellwise_sampler(problem, static_cast<float>(setting));
    }
  }
};

}  // namespace

const Engine& sis_engine() {
  static const SisEngine engine;
  return engine;
}

}  // namespace exactable
