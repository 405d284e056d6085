#pragma once

// The engine "sis": sequential importance sampling, which builds a table step by step and weighs it
// to correct for the steps' chances. It has a folder for each proposal. plan/proposals.h chooses
// among them.

#include <cstdint>
#include <optional>

#include "engines/engine.h"
#include "engines/sis/cells/cells.h"

namespace exactable {

enum class Proposal : std::uint8_t {
  kColumns,  // of a 0/1 matrix; see binary/
  kUniform,  // columns of a sparse two-way table, where all are equally likely
  kCells,    // for any model
  kCounts,
  kBeliefs
};

const char* name_of(Proposal proposal);

// Builds the proposals for one problem.
class ProposalMaker {
 public:
  explicit ProposalMaker(const TableProblem& problem) : problem_(problem) {}

  // Null if it does not serve the problem. The settings are the number of a scheme or, for beliefs,
  // their reach. For cells they are the widening, and then the fields of Retries.
  SharedSampler make(Proposal proposal, const std::vector<double>& settings);

  // How many schemes a proposal has that takes the number of one.
  std::size_t schemes(Proposal proposal) const;

  // It lays out the model, which can take long.
  const Cellwise& cellwise();

 private:
  const TableProblem& problem_;
  std::optional<Cellwise> cellwise_;
};

// Its choices are a proposal, and then that proposal's settings.
const TableEngine& sis_engine();

}  // namespace exactable
