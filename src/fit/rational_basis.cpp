#include "fit/rational_basis.h"

#include <algorithm>
#include <utility>

#include "run/checkpoint.h"

namespace exactable {

RationalVector summed_by_index(RationalVector terms) {
  Indices order = first_indices(terms.size());
  std::sort(order.begin(), order.end(),
            [&](std::size_t a, std::size_t b) { return terms[a].index < terms[b].index; });
  RationalVector sums;
  for (const std::size_t i : order) {
    if (sums.empty() || sums.back().index != terms[i].index) {
      sums.push_back(std::move(terms[i]));
    } else if ((sums.back().value += terms[i].value).is_zero()) {
      sums.pop_back();
    }
  }
  return sums;
}

const Rational* element_at(const RationalVector& vector, std::size_t index) {
  const auto found = std::partition_point(vector.begin(), vector.end(),
                                          [&](const RationalEntry& x) { return x.index < index; });
  return found != vector.end() && found->index == index ? &found->value : nullptr;
}

RationalBasis::RationalBasis(const Constraints& constraints)
    : constraints_(constraints), cells_(constraints.rows()), uses_(constraints.rows()) {
  for (std::size_t row = 0; row < constraints.rows(); ++row) {
    images_.push_back({{row, 1}});
    holders_.push_back({row});
  }
  for (const auto& entry : constraints.entries()) ++uses_[entry.row];
}

RationalVector RationalBasis::express(const RationalVector& totals) const {
  RationalVector terms;
  for (const auto& [row, total] : totals) {
    const bool unit = total == 1;
    for (const auto& [slot, share] : images_[row]) {
      terms.push_back({slot, unit ? share : total * share});
    }
  }
  return summed_by_index(std::move(terms));
}

RationalVector RationalBasis::express(std::size_t cell) const {
  checkpoint();
  RationalVector totals;
  for (const auto& entry : constraints_.column(cell)) totals.push_back({entry.row, entry.value});
  return express(totals);
}

// A slot that few vectors meet causes little fill.
std::optional<std::size_t> RationalBasis::free_slot_for(const RationalVector& column) const {
  const auto cost = [&](std::size_t slot) { return holders_[slot].size() + uses_[slot]; };
  std::optional<std::size_t> best;
  for (const RationalEntry& entry : column) {
    if (!cells_[entry.index] && (!best || cost(entry.index) < cost(*best))) best = entry.index;
  }
  return best;
}

void RationalBasis::adopt(std::size_t cell, bool tracked) {
  const RationalVector column = express(cell);
  if (const auto slot = free_slot_for(column)) exchange(*slot, cell, column, tracked);
}

void RationalBasis::exchange(std::size_t slot, std::size_t cell, const RationalVector& column,
                             bool tracked) {
  const Rational& pivot = *element_at(column, slot);
  for (const auto& [row, share] : shares_of(slot)) {
    checkpoint();
    const Rational multiple = share / pivot;
    RationalVector& image = images_[row];
    RationalVector updated;
    updated.reserve(image.size() + column.size());
    auto own = image.begin();
    for (const auto& [other, amount] : column) {
      while (own != image.end() && own->index < other) updated.push_back(std::move(*own++));
      const bool met = own != image.end() && own->index == other;
      Rational value = met ? std::move((own++)->value) : Rational();
      if (!met) holders_[other].push_back(row);
      if (other == slot) {
        if (tracked) updated.push_back({slot, multiple});
      } else if (!(value -= multiple * amount).is_zero()) {
        updated.push_back({other, std::move(value)});
      }
    }
    std::move(own, image.end(), std::back_inserter(updated));
    image = std::move(updated);
  }
  cells_[slot] = cell;
}

std::vector<Rational> RationalBasis::solve_once(std::vector<Rational> totals) {
  Indices waiting = uses_;
  for (std::size_t cell = 0; cell < constraints_.cells(); ++cell) {
    const RationalVector column = express(cell);
    if (const std::optional<std::size_t> slot = free_slot_for(column)) {
      const Rational multiple = totals[*slot] / *element_at(column, *slot);
      for (const auto& [other, amount] : column) totals[other] -= multiple * amount;
      totals[*slot] = multiple;
      exchange(*slot, cell, column);
    }
    for (const auto& entry : constraints_.column(cell)) {
      if (--waiting[entry.row] == 0) images_[entry.row].clear();
    }
  }
  return totals;
}

RationalVector RationalBasis::shares_of(std::size_t slot) {
  Indices rows = std::exchange(holders_[slot], {});
  std::sort(rows.begin(), rows.end());
  rows.erase(std::unique(rows.begin(), rows.end()), rows.end());
  RationalVector shares;
  for (const std::size_t row : rows) {
    const Rational* share = element_at(images_[row], slot);
    if (share == nullptr) continue;
    shares.push_back({row, *share});
    holders_[slot].push_back(row);
  }
  return shares;
}

}  // namespace exactable
