#include "core/atoms.h"

#include <algorithm>
#include <cstdint>
#include <numeric>

namespace exactable {
namespace {

constexpr auto kByValue = [](const Atom& a, const Atom& b) { return a.value < b.value; };

// Exact tests spend most of their time here. Dealing the atoms into equal intervals first leaves
// little for comparisons to do.
void sort_by_value(std::vector<Atom>& atoms) {
  double least = atoms.front().value;
  double most = least;
  for (const Atom& atom : atoms) {
    least = std::min(least, atom.value);
    most = std::max(most, atom.value);
  }
  const double scale = static_cast<double>(atoms.size() - 1) / (most - least);
  if (atoms.size() < 24 || !std::isnormal(scale)) {
    std::sort(atoms.begin(), atoms.end(), kByValue);
    return;
  }
  const auto bucket = [&](const Atom& atom) {
    return static_cast<std::size_t>(static_cast<std::int64_t>((atom.value - least) * scale));
  };
  std::vector<std::uint32_t> ends(atoms.size() + 1);
  for (const Atom& atom : atoms) ++ends[bucket(atom) + 1];
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  const std::vector<Atom> unsorted = atoms;
  for (const Atom& atom : unsorted) atoms[ends[bucket(atom)]++] = atom;

  std::uint32_t start = 0;
  for (const std::uint32_t end : ends) {
    if (end - start > 32) std::sort(atoms.begin() + start, atoms.begin() + end, kByValue);
    start = end;
  }
  for (std::size_t i = 1; i < atoms.size(); ++i) {
    const Atom atom = atoms[i];
    std::size_t at = i;
    for (; at > 0 && atom.value < atoms[at - 1].value; --at) atoms[at] = atoms[at - 1];
    atoms[at] = atom;
  }
}

}  // namespace

void join_ties(std::vector<Atom>& atoms, const Ties& ties) {
  if (atoms.size() < 2) return;
  sort_by_value(atoms);
  std::size_t last = 0;
  for (std::size_t i = 1; i < atoms.size(); ++i) {
    if (atoms[i].value <= atoms[last].value + ties.around(atoms[last].value)) {
      atoms[last].weight += atoms[i].weight;
    } else {
      atoms[++last] = atoms[i];
    }
  }
  atoms.resize(last + 1);
}

}  // namespace exactable
