# Arrays of counts, and arrays shaped like them.

max_cells <- 1e7

# A shape is a list with `dim` and `dimnames`.
shape_of <- function(x) {
  if (is.null(dim(x))) {
    list(dim = length(x), dimnames = if (!is.null(names(x))) list(names(x)))
  } else {
    list(dim = as.vector(dim(x)), dimnames = dimnames(x))
  }
}

in_shape <- function(values, shape) array(values, shape$dim, shape$dimnames)

dim_text <- function(dim) paste(dim, collapse = " x ")

# How a user would index one cell, such as x["Brown", "Blue"].
cell_text <- function(name, cell, shape) {
  index <- arrayInd(cell, shape$dim)
  labels <- vapply(seq_along(index), function(i) {
    levels <- shape$dimnames[[i]]
    if (is.null(levels)) as.character(index[i]) else quoted(levels[index[i]])
  }, "")
  paste0(name, "[", toString(labels), "]")
}

refuse_cells <- function(bad, x, name, rule, way_out = NULL) {
  if (!any(bad)) {
    return(invisible())
  }
  cell <- which(bad)[1]
  refuse(
    "`", name, "` ", rule, ", but ", cell_text(name, cell, shape_of(x)), " is ",
    format(x[[cell]], digits = 15), ".", if (!is.null(way_out)) " ", way_out,
    class = if (name == "x") "exactable_bad_data"
  )
}

check_cell_count <- function(cells, name) {
  if (cells > max_cells) {
    refuse(
      "`", name, "` makes a table of ", with_commas(cells), " cells, and the limit is ",
      with_commas(max_cells), ". Merge levels, or drop a variable."
    )
  }
}

check_numbers <- function(x, name, way_out = NULL) {
  if (!is.numeric(x) && !is.logical(x)) {
    what <- if (is.atomic(x) && !is.object(x)) typeof(x) else class(x)[1]
    refuse("`", name, "` must hold numbers, but it is of type ", what, ". Convert it first.")
  }
  if (length(x) == 0) refuse("`", name, "` is empty. It needs at least one number.")
  refuse_cells(is.na(x), x, name, "must have no missing values", way_out)
  refuse_cells(is.infinite(x), x, name, "must be finite")
}

# Numbers within rounding error of an integer pass for it.
is_fractional <- function(x) abs(x - round(x)) > 1e-9 + 1e-14 * abs(x)

# The usual case, which is quick to see.
is_plain_counts <- function(x) {
  is.numeric(x) && length(x) > 0 && !anyNA(x) && {
    x <- as.double(x)
    min(x) >= 0 && sum(x) <= .Machine$integer.max && all(x == floor(x))
  }
}

# They are integers, unless `most` lets their total pass the largest one.
check_counts <- function(x, name, most = .Machine$integer.max) {
  check_cell_count(length(x), name)
  if (is_plain_counts(x)) {
    return(as.integer(x))
  }
  check_numbers(x, name, "Give a count, or mark the cell in `zeros` if it cannot occur.")
  refuse_cells(x < -1e-9, x, name, "must hold counts, which are never negative")
  refuse_cells(
    is_fractional(x), x, name, "must hold whole counts", "For weighted data, round first."
  )
  counts <- round(as.double(x))
  if (sum(counts) > most) {
    refuse(
      "`", name, "` totals ", with_commas(sum(counts)), ", and the limit is ",
      with_commas(most), ". At that size, use the chi-square approximation.",
      class = "exactable_bad_data"
    )
  }
  if (sum(counts) > .Machine$integer.max) counts else as.integer(counts)
}

# Returns `x` in the table's order.
check_shape <- function(x, name, shape) {
  x <- in_table_order(x, name, shape)
  fits <- if (length(dim(x)) < 2) {
    length(x) == prod(shape$dim)
  } else {
    identical(as.vector(dim(x)), shape$dim)
  }
  if (!fits) {
    refuse(
      "`", name, "` must have the table's shape, ", dim_text(shape$dim), ", but it is ",
      dim_text(shape_of(x)$dim), "."
    )
  }
  x
}

# One finite number for each cell.
check_cell_values <- function(x, name, shape) {
  x <- check_shape(x, name, shape)
  check_numbers(x, name)
  as.double(x)
}
