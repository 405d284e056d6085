#include "fit/strata.h"

#include <algorithm>
#include <cmath>

#include "numeric/components.h"

namespace exactable {

std::size_t Strata::width() const {
  return shared_rows + *std::max_element(rows.begin(), rows.end());
}

Strata strata_of(const Constraints& constraints) {
  const std::size_t cells = constraints.cells();
  const Constraints by_row = constraints.transposed();
  Strata strata{{}, {}, std::vector<bool>(constraints.rows())};
  Indices own_rows;
  for (std::size_t row = 0; row < constraints.rows(); ++row) {
    const std::size_t size = by_row.column(row).size();
    strata.shared[row] = static_cast<double>(size) > 2 * std::sqrt(static_cast<double>(cells));
    strata.shared_rows += strata.shared[row] ? 1 : 0;
    if (!strata.shared[row] && size > 0) own_rows.push_back(row);
  }
  if (own_rows.size() < strata.ample_rows()) {
    return {{first_indices(cells)}, {own_rows.size()}, strata.shared, strata.shared_rows};
  }

  std::vector<Arc> arcs;
  for (const std::size_t row : own_rows) {
    const std::uint32_t first = by_row.column(row).begin()->row;
    for (const auto& entry : by_row.column(row)) {
      arcs.insert(arcs.end(), {{first, entry.row}, {entry.row, first}});
    }
  }
  const std::vector<std::uint32_t> stratum = strong_components(cells, arcs);
  strata.cells.resize(*std::max_element(stratum.begin(), stratum.end()) + std::size_t{1});
  strata.rows.resize(strata.cells.size());
  for (std::size_t cell = 0; cell < cells; ++cell) strata.cells[stratum[cell]].push_back(cell);
  for (const std::size_t row : own_rows) ++strata.rows[stratum[by_row.column(row).begin()->row]];
  return strata;
}

}  // namespace exactable
