# A matrix or a data frame with a table in each row: which columns are its cells, and in what order.

cell_column <- function(x, name) {
  x <- plain_column(x, name)
  if (!is.numeric(x) && !is.logical(x)) refuse_text(x, name)
  x
}

# "number", "label" or "total", for the columns of a frame with a table in each row. A column's name
# can rule it out. Its values can do so only if there are more columns than the test would take.
cell_roles <- function(frame, cells, quietly = FALSE) {
  names <- names(frame)
  is_cell <- vapply(frame, function(x) (is_numbers(x) || is.logical(x)) && is.null(dim(x)), NA)
  roles <- ifelse(is_cell, "number", "label")
  usual <- cells %||% 4
  is_spare <- function() sum(roles == "number") != usual && sum(roles == "number") > 2
  roles[is_cell & is_key_name(names)] <- "label"
  is_total <- names %in% total_labels(names) & !grepl("all", names, ignore.case = TRUE)
  roles[is_cell & is_total] <- "total"
  if (is_spare() || is.null(cells)) roles[roles == "number" & is_label_name(names)] <- "label"
  if (sum(roles == "number") > usual || is.null(cells)) {
    is_fraction <- function(x) isTRUE(mean(is_fractional(utils::head(x, 1000)), na.rm = TRUE) > 0.5)
    roles[roles == "number"][vapply(frame[roles == "number"], is_fraction, NA)] <- "label"
  }
  numbers <- frame[roles == "number"]
  key <- names(numbers)[1][length(numbers) > 2 && counts_up(numbers[[1]])]
  total <- sum_among(numbers) %||% sum_among(numbers[!names(numbers) %in% key])
  if (length(key) == 1 && is_spare() && is.null(sum_among(numbers))) {
    roles[match(key, names)] <- "label"
  }
  is_sure <- isTRUE(is_count_name(total)) || nrow(frame) > 2 && is_spare()
  if (!is.null(total) && is_sure) roles[match(total, names)] <- "total"
  suspects <- names[roles == "number" & (names %in% c(key, total) | is_label_name(names))]
  if (quietly) {
    return(replace(roles, names %in% suspects, "suspect"))
  }
  note_cell_roles(names, roles, is_cell, suspects, total)
  roles
}

note_cell_roles <- function(names, roles, is_cell, suspects, total) {
  way_out <- ". To choose the counts, set `columns`."
  for (i in which(is_cell & roles != "number")) {
    what <- if (roles[i] == "total") "the total, and left it out" else "a key, and not as a count"
    note("Read `", names[i], "` as ", what, way_out)
  }
  for (name in suspects) {
    what <- if (identical(name, total)) "is the sum of the others" else "looks like a key"
    note("Read `", name, "` as a count, though it ", what, way_out)
  }
}

# Names that say where a cell belongs, row by row.
fourfold_names <- list(
  letters[1:4], c("n11", "n12", "n21", "n22"), c("n00", "n01", "n10", "n11"),
  c("ai", "bi", "ci", "di"), c("tp", "fp", "fn", "tn")
)

row_collection <- function(x, names, kind, cells, is_stated = FALSE) {
  tables <- list(count = nrow(x), names = names, data = x)
  labels <- colnames(x)
  if (ncol(x) == 4 && (is.null(cells) || isTRUE(attr(cells, "is_table")))) {
    order <- if (is_stated) 1:4 else fourfold_order(x)
    rows <- paste(labels[order][c(1, 3)], labels[order][c(2, 4)], sep = ", ")
    remarks <- if (!is.null(labels)) paste0("rows (", rows[1], ") and (", rows[2], ")")
    shape <- list(dim = c(2L, 2L))
    return(c(tables, list(shape = shape, order = order[c(1, 3, 2, 4)], remarks = remarks)))
  }
  if (isTRUE(attr(cells, "is_table"))) {
    refuse(
      "Each row of `x` must hold the four counts of a table of 2 dimensions, but it has ", ncol(x),
      if (!is.null(labels)) paste0(": ", listed(labels)), ". Name the four in `columns`. For a ",
      "long data frame, use `by`. For larger tables, give an array or a list."
    )
  }
  if (is.null(cells) && !is_stated && !is.null(labels) && !isTRUE(kind$takes_text)) {
    note(
      "Read each row as a vector of ", ncol(x), " counts: ", listed(labels), ". To choose the ",
      "counts, set `columns`. For a long data frame, use `by`."
    )
  }
  shape <- list(dim = ncol(x), dimnames = if (!is.null(labels)) list(labels))
  c(tables, list(shape = shape, order = seq_len(ncol(x))))
}

# Names such as "drug_yes", which give a row and a column, put row by row. NULL for other names.
crossed_names <- function(labels) {
  parts <- list(sub("[._ ][^._ ]*$", "", labels), sub("^.*[._ ]", "", labels))
  levels <- lapply(parts, unique)
  if (all(lengths(levels) == 2) && is_full_grid(parts)) {
    if (setequal(levels[[1]], levels[[2]])) levels[[2]] <- levels[[1]]
    labels[order(match(parts[[1]], levels[[1]]), match(parts[[2]], levels[[2]]))]
  }
}

fourfold_order <- function(x) {
  labels <- plain_names(colnames(x))
  agreement <- c("both", setdiff(labels, c("both", "neither")), "neither")
  for (known in c(fourfold_names, list(agreement, crossed_names(labels)))) {
    order <- match(known, labels)
    if (length(order) != 4 || anyNA(order)) next
    if (is.unsorted(order)) {
      note(
        "Took the columns by their names, in the order ", toString(colnames(x)[order]),
        ". For another, set `columns`."
      )
    }
    return(order)
  }
  sizes <- grepl("^n([._]?[a-z0-9]{0,2})$|(^|[._])(n|total|trials|size)([._0-9]|$)", labels)
  if (identical(sizes, c(FALSE, TRUE, FALSE, TRUE))) {
    note(
      "Read `", colnames(x)[2], "` and `", colnames(x)[4], "` as cells. If they are the sizes of ",
      "the groups, subtract the events first."
    )
  }
  1:4
}
