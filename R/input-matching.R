# Values that go with a table's cells, levels or variables are matched to them by their labels.

# Where each of the `wanted` labels stands among a value's `own`, or NULL if they are not the same.
matching <- function(own, wanted) {
  if (length(own) != length(wanted) || length(own) == 0) {
    return(NULL)
  }
  for (form in list(identity, plain_names)) {
    at <- match(form(wanted), form(own))
    if (!anyNA(at) && !anyDuplicated(at)) {
      return(at)
    }
  }
  NULL
}

note_by_position <- function(name, own, wanted) {
  at <- match(plain_names(own), plain_names(wanted))
  if (length(own) == length(wanted) && any(nzchar(own) & at != seq_along(at), na.rm = TRUE)) {
    note(
      "Took `", name, "` by position, as its names (", listed(own), ") are not quite the table's (",
      listed(wanted), "). To match by name, make them the same."
    )
  }
}

in_table_order <- function(x, name, shape) {
  own <- shape_of(x)
  labels <- own$dimnames
  if (is.null(labels) || length(labels) != length(shape$dimnames) || !is.atomic(x)) {
    return(x)
  }
  axes <- matching(names(labels), names(shape$dimnames)) %||% seq_along(labels)
  index <- Map(function(own, wanted, n) {
    at <- matching(own, wanted)
    if (is.null(at)) note_by_position(name, own, wanted)
    at %||% seq_len(n)
  }, labels[axes], shape$dimnames, own$dim[axes])
  if (!is.unsorted(axes) && !any(vapply(index, is.unsorted, NA))) {
    return(x)
  }
  note("Matched `", name, "` to the table by its labels, which come in another order.")
  do.call(`[`, c(list(aperm(in_shape(x, own), axes)), unname(index), drop = FALSE))
}

# A value for each level. If the data had a row for each, `by_row` gives their order there.
level_values <- function(x, name, labels, by_row = NULL) {
  at <- if (is.numeric(x) && is.null(names(x))) matching(by_row, labels)
  if (length(at) == length(x) && is.unsorted(at)) {
    note(
      "Took `", name, "` to be in the order of the rows of `data`: ", listed(by_row),
      ". For another order, name its values."
    )
    return(x[at])
  }
  c(in_table_order(x, name, list(dimnames = list(labels))))
}

# A list with the scores of each variable.
variable_scores <- function(scores, variables, labels) {
  at <- matching(names(scores), variables)
  if (is.null(at)) note_by_position("scores", names(scores), variables)
  Map(level_values, scores[at %||% TRUE], "scores", labels)
}
