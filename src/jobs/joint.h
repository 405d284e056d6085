#pragma once

// Tests on several linear statistics at once: "score" and "probability". See effect/joint.h.

#include <optional>
#include <string>
#include <vector>

#include "effect/joint.h"
#include "engines/problem.h"
#include "estimate/p_value.h"

namespace exactable {

struct JointStatistic {
  Vectors scores;  // of the cells, for each component
  bool by_probability = false;
  std::optional<JointMoments> moments;  // if a formula gives them
};

struct JointTest {
  PValue p;
  double observed;
  std::size_t df;
};

// `question` needs only its alternative and its target.
JointTest test_jointly(TableProblem& problem, const std::string& method, JointStatistic joint,
                       TailQuestion question);

MeasuredLaw joint_distribution(TableProblem& problem, const std::string& method,
                               JointStatistic joint, double target_se);

// A worker's part in either.
std::vector<Block> joint_blocks(const TableProblem& problem, const JointStatistic& joint,
                                const BlockRequest& request);

}  // namespace exactable
