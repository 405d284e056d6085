#pragma once

// The strongly connected components of a directed graph: the sets of nodes that can all reach each
// other.

#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

namespace exactable {

using Arc = std::pair<std::uint32_t, std::uint32_t>;

// The number of each node's strongly connected component.
std::vector<std::uint32_t> strong_components(std::size_t nodes, const std::vector<Arc>& arcs);

}  // namespace exactable
