// The engines whose draws are independent.

// clang-format off
// NOLINTBEGIN(bugprone-suspicious-include)
#include "engines/direct/direct.cpp"
#include "engines/direct/plan.cpp"
#include "engines/ips/ips.cpp"
#include "engines/ips/plan.cpp"
#include "engines/sis/beliefs/beliefs.cpp"
#include "engines/sis/beliefs/plan.cpp"
#include "engines/sis/binary/binary.cpp"
#include "engines/sis/binary/plan.cpp"
#include "engines/sis/cells/cells.cpp"
#include "engines/sis/cells/lookahead.cpp"
#include "engines/sis/cells/plan.cpp"
#include "engines/sis/cells/retries.cpp"
#include "engines/sis/counts/counts.cpp"
#include "engines/sis/counts/scaling.cpp"
#include "engines/sis/sis.cpp"
#include "engines/sis/uniform/effective_columns.cpp"
// NOLINTEND(bugprone-suspicious-include)
