# The version of everything that users may store. See ARCHITECTURE.md before changing a field.
format_version <- 1L

# The core trusts these fields, so a fiber that was edited by hand must not reach it.
check_stored_fiber <- function(x) {
  if (isTRUE(x$format > format_version)) {
    refuse("`x` was saved by a newer version of exactable. Update the package.")
  }
  indexes <- function(i, most) is.integer(i) && isTRUE(all(i >= 1 & i <= most))
  holds <- function(values, n, least) {
    is.null(values) || length(values) == n && all(is.finite(values) & values >= least)
  }
  entries <- x$constraints
  intact <- tryCatch(error = function(e) FALSE, {
    cells <- prod(x$dim)
    rows <- entries$rows %||% sum(vapply(x$margins, function(m) prod(x$dim[m]), 0))
    all(
      indexes(x$dim, max_cells), cells <= max_cells, indexes(x$zeros, cells), rows > 0,
      xor(is.null(x$margins), is.null(entries)), xor(is.null(x$observed), is.null(x$totals)),
      vapply(x$margins, function(m) indexes(m, length(x$dim)) && !anyDuplicated(m), NA),
      is.null(entries) || indexes(entries$row, rows) && indexes(entries$cell, cells),
      length(unique(lengths(entries[c("row", "cell", "value")]))) <= 1,
      holds(x$observed, cells, 0), x$observed[x$zeros] == 0, holds(x$odds, cells, 1e-100),
      isFALSE(x$binary) || isTRUE(x$binary) && max(0, x$observed) <= 1,
      isTRUE(x$law %in% laws), sum(as.double(x$observed)) <= .Machine$integer.max,
      holds(x$totals, rows, if (is.null(entries)) 0 else -Inf)
    )
  })
  if (!isTRUE(intact)) refuse("`x` is a fiber whose fields were changed. Build it with `fiber()`.")
  x
}
