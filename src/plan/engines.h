#pragma once

// The one list of engines for tables. R takes the names of its methods from here.

#include <string>
#include <vector>

#include "engines/engine.h"

namespace exactable {

// Those that serve a goal, in the order in which "auto" prefers them.
std::vector<const Engine*> engines_for(Goal goal);

// Throws std::invalid_argument if there is none, as R has checked the name.
const Engine& engine_named(const std::string& name);

}  // namespace exactable
