#include "engines/sis/sis.h"

#include <array>
#include <string>

#include "engines/sis/beliefs/beliefs.h"
#include "engines/sis/binary/binary.h"
#include "engines/sis/counts/counts.h"
#include "engines/sis/uniform/effective_columns.h"

namespace exactable {
namespace {

class SisEngine final : public TableEngine {
 public:
  std::string name() const override { return "sis"; }
  Approach approach() const override { return Approach::kWeighted; }
  bool does(Goal /*goal*/) const override { return true; }

  SharedSampler tables(const TableProblem& problem, const std::vector<double>& choices,
                       const LazySampler& /*independent*/) const override {
    const auto proposal = static_cast<Proposal>(choices.at(0));
    return ProposalMaker(problem).make(proposal, {choices.begin() + 1, choices.end()});
  }
};

}  // namespace

const char* name_of(Proposal proposal) {
  constexpr std::array<const char*, 5> kNames{"columns", "uniform", "cells", "counts", "beliefs"};
  return kNames.at(static_cast<std::size_t>(proposal));
}

SharedSampler ProposalMaker::make(Proposal proposal, const std::vector<double>& settings) {
  const auto whole = [&settings](std::size_t i) {
    return static_cast<std::size_t>(settings.at(i));
  };
  std::unique_ptr<TableSampler> sampler;
  switch (proposal) {
    case Proposal::kColumns: sampler = column_sampler(problem_, whole(0)); break;
    case Proposal::kUniform: sampler = effective_columns_sampler(problem_, whole(0) == 1); break;
    case Proposal::kCounts: sampler = count_sampler(problem_, whole(0)); break;
    case Proposal::kBeliefs: sampler = belief_sampler(problem_, settings.at(0)); break;
    case Proposal::kCells:
      sampler = cellwise().sampler(static_cast<float>(settings.at(0)),
                                   {static_cast<int>(whole(1)), whole(2)});
  }
  if (sampler) {
    sampler->choices = settings;
    sampler->choices.insert(sampler->choices.begin(), static_cast<double>(proposal));
  }
  return sampler;
}

std::size_t ProposalMaker::schemes(Proposal proposal) const {
  if (proposal == Proposal::kColumns) return column_schemes(problem_);
  return proposal == Proposal::kCounts ? kCountSchemes : 2;
}

const Cellwise& ProposalMaker::cellwise() {
  return cellwise_ ? *cellwise_ : cellwise_.emplace(problem_);
}

const TableEngine& sis_engine() {
  static const SisEngine engine;
  return engine;
}

}  // namespace exactable
