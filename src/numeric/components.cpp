#include "numeric/components.h"

#include <algorithm>
#include <numeric>

namespace exactable {

// Tarjan's (1972) search. It keeps its own stack, as a path can be longer than a thread's would
// allow. Boost's graph library has it too, but takes longer to compile than all of numeric/.
std::vector<std::uint32_t> strong_components(std::size_t nodes, const std::vector<Arc>& arcs) {
  std::vector<std::size_t> ends(nodes + 1);
  for (const Arc& arc : arcs) ++ends[arc.first + 1];
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  std::vector<std::size_t> next(ends.begin(), ends.end() - 1);
  std::vector<std::uint32_t> targets(arcs.size());
  for (const Arc& arc : arcs) targets[next[arc.first]++] = arc.second;
  next.assign(ends.begin(), ends.end() - 1);

  constexpr std::uint32_t kNone = UINT32_MAX;
  std::vector<std::uint32_t> components(nodes, kNone);
  std::vector<std::uint32_t> order(nodes, kNone);  // in which the search finds them
  std::vector<std::uint32_t> lowest(nodes);        // the earliest open node that each can reach
  std::vector<std::uint32_t> open;
  std::vector<std::uint32_t> path;
  std::uint32_t found = 0;
  std::uint32_t closed = 0;
  const auto enter = [&](std::uint32_t node) {
    lowest[node] = order[node] = found++;
    open.push_back(node);
    path.push_back(node);
  };
  for (std::uint32_t root = 0; root < nodes; ++root) {
    if (order[root] == kNone) enter(root);
    while (!path.empty()) {
      const std::uint32_t node = path.back();
      if (next[node] < ends[node + 1]) {
        const std::uint32_t target = targets[next[node]++];
        if (order[target] == kNone) enter(target);
        if (components[target] == kNone) lowest[node] = std::min(lowest[node], order[target]);
        continue;
      }
      path.pop_back();
      if (!path.empty()) lowest[path.back()] = std::min(lowest[path.back()], lowest[node]);
      if (lowest[node] < order[node]) continue;
      for (; components[node] == kNone; open.pop_back()) components[open.back()] = closed;
      ++closed;
    }
  }
  return components;
}

}  // namespace exactable
