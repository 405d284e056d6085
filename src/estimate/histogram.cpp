#include "estimate/histogram.h"

#include <algorithm>
#include <cmath>

namespace exactable {
namespace {

constexpr std::size_t kMostAtoms = 1U << 17U;

double total_weight(const std::vector<Atom>& atoms) {
  double total = 0;
  for (const Atom& atom : atoms) total += atom.weight;
  return total;
}

// Pools are narrowest in the tails, as in Dunning and Ertl's t-digest: one at quantile q holds a
// share of at most sqrt(q (1 - q)) / 8192.
void pool_neighbours(std::vector<Atom>& atoms) {
  const double total = total_weight(atoms);
  double before = 0;
  std::size_t last = 0;
  for (std::size_t i = 1; i < atoms.size(); ++i) {
    Atom& pool = atoms[last];
    const double weight = pool.weight + atoms[i].weight;
    const double gap = atoms[i].value - pool.value;
    const double room = std::sqrt(before * std::max(0.0, total - before - weight)) / 8192;
    if (weight <= room && weight > 0 && std::isfinite(gap)) {
      pool = {pool.value + gap * atoms[i].weight / weight, weight};
    } else {
      before += pool.weight;
      atoms[++last] = atoms[i];
    }
  }
  atoms.resize(last + 1);
}

}  // namespace

void Histogram::take(const Block& block, const std::vector<double>& weights) {
  for (std::size_t i = 0; i < block.size(); ++i) {
    if (weights[i] > 0) atoms_.push_back({block.values[i], weights[i]});
  }
  join_ties(atoms_, ties_);
}

void Histogram::rescale(double factor) {
  for (Atom& atom : atoms_) atom.weight *= factor;
}

void Histogram::merge(const Histogram& later) {
  atoms_.insert(atoms_.end(), later.atoms_.begin(), later.atoms_.end());
  if (atoms_.size() > 2 * kMostAtoms) compact();
}

void Histogram::compact() {
  join_ties(atoms_, ties_);
  if (atoms_.size() <= kMostAtoms) return;
  pool_neighbours(atoms_);
  pooled_ = true;
}

std::vector<Atom> Histogram::law() {
  compact();
  rescale(1 / total_weight(atoms_));
  return atoms_;
}

}  // namespace exactable
