# Tables from janitor::tabyl(), with whatever its adorn_*() functions have added.

is_list_of_tabyls <- function(x) {
  is.list(x) && !is.object(x) && length(x) > 0 && all(vapply(x, inherits, NA, "tabyl"))
}

# A plain frame with labels first. Totals may have any name, but janitor notes that it added them.
# Percentages hide the counts, which janitor keeps aside.
without_adornments <- function(tabyl) {
  frame <- list2DF(as.list(tabyl))
  core <- attr(tabyl, "core")
  if (is.data.frame(core) && identical(names(core)[1], names(frame)[1])) {
    totals <- attr(tabyl, "totals")
    rows <- match(as.character(frame[[1]]), as.character(core[[1]]))
    if ("row" %in% totals) frame <- frame[!is.na(rows), , drop = FALSE]
    if ("col" %in% totals) frame <- frame[names(frame) %in% names(core)]
    if (length(totals) > 0) note("Dropped the totals of the tabyl.")
    counted <- intersect(names(frame)[-1], names(Filter(is.numeric, as.list(core))))
    shown <- unlist(frame[counted])
    is_hidden <- !is.numeric(shown) || anyNA(shown) || any(is_fractional(shown)) || all(shown <= 1)
    if (is_hidden && all(!is.na(rows) | "row" %in% totals) && !anyDuplicated(core[[1]])) {
      frame[counted] <- lapply(as.list(core)[counted], `[`, rows[!is.na(rows)])
    }
  }
  frame[[1]] <- factor(frame[[1]], unique(frame[[1]]))
  frame
}

# janitor shows missing values as a row of NA and a column "NA_". They are dropped, as in table().
tabyl_rows <- function(tabyl) {
  frame <- without_adornments(tabyl)
  columns <- replace(names(frame), names(frame) == "NA_", NA)[-1]
  variables <- list(
    rep(frame[[1]], length(columns)), factor(rep(columns, each = nrow(frame)), unique(columns))
  )
  names(variables) <- unlist(attr(tabyl, "var_names"))[1:2]
  list(
    variables = variables, counts = count_column(unlist(frame[-1], use.names = FALSE), "x"),
    from = "frame", remarks = if (length(attr(tabyl, "totals")) > 0) "dropped the totals"
  )
}

# A tabyl of three variables is a list, with a table for each level of the third.
stacked_tabyl_rows <- function(tabyls) {
  if (any(lengths(lapply(tabyls, attr, "var_names")) != 2)) {
    refuse("`x` is a list of tabyls that are not all two-way tables. Test each with exact_each().")
  }
  parts <- lapply(tabyls, tabyl_rows)
  strata <- names(tabyls) %||% seq_along(tabyls)
  strata <- factor(replace(strata, strata == "NA_", NA), unique(strata[strata != "NA_"]))
  counts <- lapply(parts, `[[`, "counts")
  rows <- parts[[1]]
  rows$variables[] <- lapply(1:2, function(i) unlist(lapply(parts, function(x) x$variables[[i]])))
  rows$variables$strata <- rep(strata, lengths(counts))
  replace(rows, "counts", list(unlist(counts, use.names = FALSE)))
}
