# Signs that a data frame comes from a file that was read with the wrong settings.

check_file_reading <- function(frame) {
  if (ncol(frame) == 1) check_separator(frame[[1]], names(frame))
  check_header(frame)
}

check_separator <- function(column, name) {
  lines <- if (is.atomic(column)) as.character(column[!is.na(column)])
  if (!is.character(column) && !is.factor(column) || !all(validUTF8(c(lines, name)))) {
    return(invisible())
  }
  name_parts <- lengths(strsplit(name, "[.;\t|, ]+"))
  for (separator in c(";", "\t", "|", ",", " ")) {
    parts <- lengths(strsplit(paste0(lines, "."), separator, fixed = TRUE))
    if (mean(parts > 1) < 0.9) next
    # Labels can hold commas, bars and spaces, but their column's name then seldom splits alike.
    certain <- separator %in% c(";", "\t") ||
      separator != " " && name_parts > 1 && all(grepl("[;|,].*[0-9]", lines))
    likely <- all(parts == parts[1]) && (name_parts >= parts[1] || separator != " ")
    if (!certain && !likely) next
    (if (certain || separator != " " && name_parts >= parts[1]) refuse else note)(
      "The data have one column, whose entries such as ", shown(lines[1]), " look like whole ",
      "lines. If so, read the file with its own `sep`, as `read.csv2()` or `read.delim()` do."
    )
    break
  }
}

# A header among the cases shows as a row whose labels occur nowhere else.
check_header <- function(frame) {
  text <- vapply(frame, function(x) is.character(x) || is.factor(x), NA)
  if (!all(text) || nrow(frame) < 4) {
    return(invisible())
  }
  labels <- vapply(frame, as.character, character(nrow(frame)))
  names <- make.names(names(frame))
  as_names <- matrix(make.names(labels), nrow(labels))
  again <- which(rowSums(as_names != names[col(labels)]) == 0)
  # Raters A and B may well give the grades "A" and "B", but then those come up in other rows too.
  is_foreign <- length(again) %in% seq_len(nrow(frame) / 2) && !any(as_names[-again, ] %in% names)
  if (is_foreign && ncol(frame) > 1) {
    refuse("Row ", again[1], " of the data repeats the header. Remove it.")
  }
  alone <- apply(labels, 2, function(x) !is.na(x) & !x %in% x[duplicated(x)])
  row <- which(stats::complete.cases(labels))[1]
  if (!isTRUE(row < nrow(labels) && all(alone[row, ]))) {
    return(invisible())
  }
  unnamed <- grepl("^(X|X\\.[0-9]+|V[0-9]+|\\.\\.\\.[0-9]+|)$", names(frame)[ncol(frame)])
  others_repeat <- min(colMeans(alone[-seq_len(row), , drop = FALSE])) < 0.25
  if (!others_repeat && !unnamed) {
    return(invisible())
  }
  (if (unnamed && others_repeat && ncol(frame) > 1) refuse else note)(
    "The row ", quoted(labels[row, ]), " of the data looks like a header, as its labels occur ",
    "nowhere else. If so, read the file with `header = TRUE`, and `skip` any title above it."
  )
}
