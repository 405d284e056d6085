# Data frames: wide, long, or with one row for each case.

is_count_name <- function(name) {
  tolower(trimws(name)) %in% c("freq", "frequency", "n", "count", "counts")
}

# A name in a stray encoding would stop every function on text.
with_valid_names <- function(frame) {
  names(frame) <- enc2utf8(replace(as.character(names(frame)), is.na(names(frame)), "NA"))
  frame
}

# Trims labels, and drops the blank rows and columns that spreadsheets leave.
tidy_frame <- function(frame) {
  frame <- with_valid_names(as.data.frame(frame))
  trimmed <- function(x) {
    x <- trimws(enc2utf8(x), whitespace = "[\\h\\v]")
    replace(x, x %in% "", NA)
  }
  frame[] <- lapply(frame, function(column) {
    if (!is_variable(column) && length(column) > 0) {
      refuse("Each column of the data must be a plain vector.")
    }
    if (is.factor(column)) levels(column) <- trimmed(levels(column))
    if (is.character(column)) trimmed(column) else column
  })
  filled <- !is.na(frame)
  if (!any(filled)) refuse("The data frame is empty.")
  blank <- c(rows = sum(rowSums(filled) == 0), columns = sum(colSums(filled) == 0))
  for (what in names(which(blank > 0))) message("Dropped ", blank[[what]], " blank ", what, ".")
  automatic <- .row_names_info(frame) < 0
  frame <- frame[rowSums(filled) > 0, colSums(filled) > 0, drop = FALSE]
  if (automatic) rownames(frame) <- NULL
  check_file_reading(frame)
  frame
}

count_column <- function(frame, name) {
  counts <- frame[[name]]
  if (!is.numeric(counts)) refuse_text(counts, name)
  check_counts(counts, name)
}

refuse_text <- function(column, name) {
  text <- stats::na.omit(as.character(column))
  odd <- text[is.na(suppressWarnings(as.numeric(text)))]
  refuse(
    "The column `", name, "` holds numbers as text. ",
    if (length(odd) > 0) {
      paste0("Its entry ", shown(odd[1]), " is no number: correct it, or skip its row. ")
    },
    "If they are counts, convert it with `as.numeric()`. If they are labels, use `factor()`."
  )
}

# Such labels may be slips, or may be meant, as the genotypes "AA" and "Aa" are.
note_look_alikes <- function(labels) {
  labels <- labels[validUTF8(labels)]
  plain <- tolower(gsub("\\s|\\.$", "", labels))
  if (any(grepl("\\p{M}", plain, perl = TRUE) & Encoding(plain) == "UTF-8")) {
    plain <- gsub("\\p{L}\\p{M}+|[\u00c0-\u024f]", "?", plain, perl = TRUE)
  }
  alike <- labels[plain %in% plain[anyDuplicated(plain)]]
  if (length(alike) > 0) {
    message("Kept the labels ", quoted(alike), " apart, though they look alike.")
  }
}

# With the number of labels, in which a stray one shows.
described <- function(variables) {
  labels <- vapply(variables, function(x) sum(!is.na(unique(x))), 0)
  toString(paste0(names(variables), " (", labels, " levels)"))
}

refuse_ambiguous <- function(...) {
  refuse(
    "`x` is ambiguous: ", ...,
    ". Use a formula with `data`, such as `counts ~ a + b` or `~ a + b`, ",
    "or `as.matrix()` if every number is a count."
  )
}

cross_tabulate <- function(variables, counts = NULL, keeps_levels = TRUE) {
  complete <- stats::complete.cases(variables)
  if (!any(complete)) refuse("Every row of the data has a missing label.")
  if (!all(complete)) message("Dropped ", sum(!complete), " rows with a missing label.")
  factors <- lapply(variables, function(x) {
    x <- x[complete]
    if (is.factor(x)) x else factor(x, if (is.character(x)) unique(x) else sort(unique(x)))
  })
  for (x in factors[vapply(variables, is.character, NA)]) note_look_alikes(levels(x))
  unused <- unlist(lapply(factors, function(x) setdiff(levels(x), x)))
  if (!keeps_levels && length(unused) > 0) {
    message("Dropped the unused levels ", quoted(unused), ".")
    factors <- lapply(factors, droplevels)
  }
  # Text gives no order, so variables with the same labels share one, as a square model needs.
  for (i in seq_along(factors)[-1]) {
    if (is.character(variables[[i]]) && setequal(levels(factors[[i]]), levels(factors[[1]]))) {
      factors[[i]] <- factor(factors[[i]], levels(factors[[1]]))
    }
  }
  check_cell_count(prod(vapply(factors, nlevels, 0)), "x")
  tapply(as.double(counts[complete] %||% rep(1, sum(complete))), factors, sum, default = 0)
}

frame_counts <- function(frame, binary, keeps_levels) {
  frame <- tidy_frame(frame)
  numeric <- vapply(frame, function(x) is.numeric(x) || binary && is.logical(x), NA)
  for (i in which(vapply(frame, is.character, NA))) {
    digits <- mean(grepl("^[0-9][0-9 ,.']*$", stats::na.omit(frame[[i]])))
    name <- names(frame)[i]
    if (digits >= 0.5 && (i > 1 || is_count_name(name))) refuse_text(frame[[i]], name)
  }
  if (!any(numeric)) {
    message("Read each row as one case, classified by ", described(frame), ".")
    return(cross_tabulate(frame, NULL, keeps_levels))
  }
  name <- long_counts_name(frame, numeric)
  if (is.null(name)) {
    return(wide_counts(frame[!numeric], frame[numeric], binary))
  }
  variables <- frame[names(frame) != name]
  message(
    "Read `", name, "` as counts, classified by ", described(variables), ".",
    if (anyDuplicated(variables)) " Repeated rows were added up."
  )
  cross_tabulate(variables, count_column(frame, name), keeps_levels)
}

# The column of counts of a long frame, or NULL if the frame is wide.
long_counts_name <- function(frame, numeric) {
  numbers <- names(frame)[numeric]
  named <- numbers[is_count_name(numbers)]
  repeats <- anyDuplicated(frame[!numeric]) > 0
  if (length(named) > 1) refuse_ambiguous(quoted(named, "`"), " could each hold the counts")
  if (length(named) == 0) {
    if (length(numbers) == 1 && repeats) {
      refuse_ambiguous("`", numbers, "` may be counts or a variable")
    }
    return(if (length(numbers) == 1 && ncol(frame) > 1) numbers)
  }
  codes <- setdiff(numbers, named)
  # In a long frame, codes are needed to tell the rows apart, and each code comes up again.
  needed <- (all(numeric) || repeats) && all(vapply(frame[codes], anyDuplicated, 0) > 0)
  if (length(codes) > 0 && !needed) {
    refuse_ambiguous(quoted(codes, "`"), " may be counts or variables")
  }
  if (ncol(frame) > 1) named
}

wide_counts <- function(labels, numbers, binary) {
  counts <- as.matrix(numbers)
  first <- numbers[[1]]
  if (ncol(labels) == 0 && is.null(rownames(counts)) && !anyDuplicated(first)) {
    counts_up <- length(first) > 2 && isTRUE(first[2] > first[1] && all(diff(first, 1, 2) == 0))
    label_names <- c("x", "...1", "id", "year", "age", "dose", "group", "level")
    if (counts_up || tolower(names(numbers)[1]) %in% label_names) {
      refuse_ambiguous("its first column, `", names(numbers)[1], "`, may be counts or labels")
    }
  }
  repeated <- duplicated(if (ncol(labels) > 0) labels else counts)
  if (!binary && mean(repeated) > 0.5 && (ncol(labels) > 0 || nrow(counts) > 10)) {
    refuse_ambiguous("its rows may be rows of counts, or cases with numeric codes")
  }
  message(
    "Read the numeric columns as counts",
    if (ncol(labels) > 0) paste(", with rows labelled by", toString(names(labels))), ".",
    if (ncol(labels) > 0 && any(repeated)) " Repeated rows were added up."
  )
  if (ncol(labels) == 0) {
    return(counts)
  }
  if (anyNA(labels)) {
    refuse("Row ", which(!stats::complete.cases(labels))[1], " of `x` has counts but no label.")
  }
  long <- labels[rep(seq_len(nrow(counts)), ncol(counts)), , drop = FALSE]
  long[] <- lapply(long, function(x) factor(x, unique(x)))
  long$column <- factor(make.unique(colnames(counts))[col(counts)], make.unique(colnames(counts)))
  cross_tabulate(long, c(counts))
}
