#pragma once

// The engine "sis": sequential importance sampling, which builds a table step by step and weighs it
// to correct for the steps' chances. It has a folder for each proposal: cells/ for any model,
// binary/ for 0/1 matrices, and uniform/ for sparse two-way tables that are all equally likely.

#include "engines/engine.h"

namespace exactable {

const Engine& sis_engine();

}  // namespace exactable
