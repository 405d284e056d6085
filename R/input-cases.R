# Cross-tabulates `rows`: plain columns as `variables`, their `counts`, the source that they are
# `from`, and any `remarks`. The counts are NULL if each row is a case, and a matrix if each of
# their columns is a level of one more variable. A source may state which dimension is the
# `outcome`.

tabulated <- function(rows, kind) {
  rows <- classified(rows, kind)
  first <- if (rows$from == "formula" && !is.null(rows$counts)) rows$variables[[1]]
  reading <- rows[intersect(c("given", "missing", "remarks", "from", "outcome"), names(rows))]
  if (length(first) > 0 && !anyDuplicated(first)) reading$by_row <- as.character(first)
  c(reading, list(counts = table_of(rows), totals = 0, variables = rows$stated, name = rows$name))
}

# The rows with no missing label, with factors for variables, and the cases `given` and `missing`.
classified <- function(rows, kind) {
  counts <- rows$counts
  size <- if (is.null(counts)) length(rows$variables[[1]]) else NROW(counts)
  complete <- Reduce(`&`, lapply(rows$variables, Negate(is.na)), rep(TRUE, size))
  cases <- if (is.null(counts)) rep(1, size) else rowSums(cbind(counts), na.rm = TRUE)
  if (!any(complete)) refuse("Every row of the data has a missing label.")
  rows[c("given", "missing", "complete")] <- list(sum(cases), sum(cases[!complete]), complete)
  if (!all(complete)) {
    note(
      "Dropped ", counted(rows$missing, "case"), " with a missing label",
      if (!is.null(counts)) paste(", in", counted(sum(!complete), "row")), "."
    )
    rows$variables <- lapply(rows$variables, labelled_subset, complete)
    rows$counts <- if (is.matrix(counts)) counts[complete, , drop = FALSE] else counts[complete]
  }
  with_factors(rows, kind)
}

# `[` drops the value labels of a plain vector.
labelled_subset <- function(x, kept) structure(x[kept], labels = value_labels(x))

with_factors <- function(rows, kind) {
  is_text <- vapply(rows$variables, is.character, NA)
  sorts <- rows$from %in% kind$sorts_text
  factors <- lapply(rows$variables, as_labels, sorts)
  if (!isTRUE(kind$takes_text)) for (x in factors[is_text]) note_look_alikes(levels(x))
  keeps <- rows$from %in% kind$keeps_levels || length(factors) == 1 && rows$from != "frame"
  for (i in seq_along(factors)) {
    unused <- tabulate(factors[[i]], nlevels(factors[[i]])) == 0
    if (!keeps && any(unused) && (sum(!unused) > 1 || is.null(kind$ranks))) {
      dropped <- paste("the unused levels", quoted(levels(factors[[i]])[unused]))
      if (rows$from == "frame") note("Dropped ", dropped, ".")
      rows$remarks <- c(rows$remarks, paste("dropped", dropped))
      factors[[i]] <- with_levels(factors[[i]], which(!unused))
    }
    # Text gives no order, so variables with the same labels share one, as a square model needs.
    if (!sorts && is_text[i] && setequal(levels(factors[[i]]), levels(factors[[1]]))) {
      factors[[i]] <- with_levels(factors[[i]], match(levels(factors[[1]]), levels(factors[[i]])))
    }
  }
  rows$types <- vapply(rows$variables, function(x) {
    if (is.character(x)) {
      "text"
    } else if (is_numbers(x) && rows$from != "frame") {
      "number"
    } else if (is.factor(x) || is.logical(x) || is_numbers(x)) {
      "level"
    } else {
      "code"
    }
  }, "")
  replace(rows, "variables", list(factors))
}

with_levels <- function(x, kept) {
  structure(match(as.integer(x), kept), levels = levels(x)[kept], class = "factor")
}

# Its attribute `types` tells the variables whose labels were numbers, codes such as dates, or
# text in no stated order.
table_of <- function(rows) {
  counts <- rows$counts
  if (length(rows$variables) == 0) {
    return(counts)
  }
  labels <- lapply(rows$variables, levels)
  cells <- prod(lengths(labels))
  columns <- if (is.matrix(counts)) ncol(counts) else 1
  check_cell_count(cells * columns, "x")
  strides <- cumprod(c(1, lengths(labels)))[seq_along(labels)]
  cell <- 1 + Reduce(`+`, Map(function(x, by) (as.integer(x) - 1) * by, rows$variables, strides))
  sums <- matrix(0, cells, columns)
  if (is.null(counts)) {
    sums[] <- tabulate(cell, cells)
  } else {
    sums[unique(cell), ] <- rowsum(counts + 0, cell, reorder = FALSE)
  }
  if (is.matrix(counts)) labels <- c(labels, list(column = make.unique(colnames(counts))))
  table <- array(sums, unname(lengths(labels)), labels)
  # The columns of `cbind(yes, no) ~ group | stratum` come before the strata.
  if (identical(rows$outcome, 2)) {
    table <- aperm(table, unique(c(1, length(labels), seq_along(labels))))
  }
  structure(table, types = rows$types)
}

# Vectors that classify the same cases, by the names of the arguments that gave them.
variables_reading <- function(variables, kind, call) {
  if (!all(vapply(variables, is_variable, NA)) || length(unique(lengths(variables))) > 1) {
    refuse(
      "Give either a table as `x`, or equally long factors as ", quoted(names(variables), "`"),
      ". Any other argument needs its name.", if (is.null(kind$ranks)) {
        " Margins go in a list, such as `list(1, 2)`."
      }
    )
  }
  stated <- vapply(names(variables), function(name) name_of(call[[name]]), "")
  variables <- Map(plain_column, variables, names(variables))
  note_counts_as_cases(variables, kind)
  short <- sub("^[[:alnum:]._]+\\$`?([^`$]+)`?$", "\\1", stated)
  names <- ifelse(nchar(short, "bytes") > 24 | anyDuplicated(short) > 0, names(variables), short)
  names(variables) <- c("x", "y", "z")[seq_along(variables)]
  tabulated(kind = kind, list(
    variables = variables, from = "variables", stated = unname(names),
    name = paste(stated, collapse = " and ")
  ))
}

note_counts_as_cases <- function(variables, kind) {
  if (length(variables) != 2 || !all(vapply(variables, is_numbers, NA))) {
    return(invisible())
  }
  if (is.null(kind$ranks) || !all(vapply(variables, anyDuplicated, 0) > 0)) {
    note(
      "Read ", paste0("`", names(variables), "`", collapse = " and "), " as two factors that ",
      "classify ", length(variables[[1]]), " cases. If they hold counts, join them with `rbind()`.",
      " If the second is a ratio, pass it as `odds` to exact_test(), or as `p` to exact_chisq()."
    )
  }
}
