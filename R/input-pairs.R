# Pairs: a square table whose rows and columns are the same answers, in the same order.

is_square <- function(dim) length(dim) == 2 && dim[1] == dim[2]

as_pairs <- function(reading) {
  is_long <- length(dim(reading$counts)) == 3 && identical(reading$outcome, 1)
  if (is_long) reading <- paired_by_key(reading)
  counts <- reading$counts
  if (length(dim(counts)) != 2) {
    return(reading)
  }
  if (!is_long && identical(reading$outcome, 1)) counts <- t(counts) # `after ~ before`
  counts <- with_shared_levels(counts, !is.null(reading$from))
  if (!is_square(dim(counts))) {
    refuse(
      "`x` must be a square table of pairs, but it is ", dim_text(dim(counts)), ": ",
      levels_text(counts, reading$variables), ". Give both answers the same labels.",
      class = "exactable_bad_shape"
    )
  }
  if (isTRUE(reading$from %in% c("formula", "variables"))) {
    used <- rowSums(counts) + colSums(counts) > 0
    if (sum(used) > 1) counts <- counts[used, used]
  }
  reading$counts <- counts
  reading$text <- paste0(
    size_text(dim(counts)), " table of ", counted(sum(as.double(counts), na.rm = TRUE), "pair"),
    if (!is.null(dimnames(counts))) paste(":", levels_text(counts, reading$variables))
  )
  reading
}

# For the square models of exact_test(), which say for themselves what is wrong with a shape.
as_square <- function(reading) {
  counts <- reading$counts
  if (length(dim(counts)) == 2 && length(intersect(rownames(counts), colnames(counts))) > 0) {
    reading$counts <- with_shared_levels(counts, !is.null(reading$from))
    if (!identical(dimnames(reading$counts), dimnames(counts))) {
      note(
        "Matched the columns to the rows by their labels: ", listed(rownames(reading$counts)), "."
      )
    }
  }
  reading
}

# From `answer ~ time | subject`, with a row for each answer.
paired_by_key <- function(reading) {
  counts <- reading$counts
  answers <- colSums(counts)
  names <- names(dimnames(counts))
  if (nrow(answers) != 2 || any(answers > 1)) {
    refuse(
      "Each level of `", names[3], "` must have one answer at each of two levels of `", names[2],
      "`. For two columns of answers, use `~ before + after`."
    )
  }
  if (attr(counts, "types")[[2]] == "text") {
    note(
      "Took ", quoted(colnames(counts)[1]), " for the first time, by the alphabet. To set the ",
      "order, make `", names[2], "` a factor."
    )
  }
  side <- function(time) matrix(counts[, time, ], nrow(counts))
  pairs <- tcrossprod(side(1), side(2))
  dimnames(pairs) <- stats::setNames(dimnames(counts)[c(1, 1)], colnames(counts))
  alone <- sum(answers[, colSums(answers) == 1])
  if (alone > 0) note("Dropped ", counted(alone, "answer"), " with no partner.")
  # Each pair was two of the rows that were given.
  reading[c("counts", "missing", "totals")] <- list(pairs, reading$missing + alone, sum(pairs))
  reading
}

# What two labels share if they are one answer: "TRUE" and "1", "Yes" and "yes", or "X0" and "0".
answer_keys <- function(labels) {
  keys <- sub("^x(?=[0-9])|(?<=true|false)[.]$", "", plain_names(labels), perl = TRUE)
  ifelse(keys %in% c("false", "true"), as.character(+(keys == "true")), chartr(" ", ".", keys))
}

# "yes" or "no" for two labels that end in opposite answers, such as "pre_neg" and "pre_pos".
polarities <- function(labels) {
  ends_in <- function(words, sign) {
    grepl(paste0("(^|[^a-z0-9])(", words, ")$|", sign, "$"), plain_names(labels))
  }
  yes <- ends_in("yes|y|true|pos|positive|present", "[+]") | labels %in% "1"
  no <- ends_in("no|n|false|neg|negative|absent", "-") | labels %in% "0"
  if (length(labels) == 2 && sum(yes) == 1 && identical(yes, !no)) ifelse(yes, "yes", "no")
}

# Rows and columns are matched by their labels. Only where they share none does position decide.
with_shared_levels <- function(counts, is_tabulated) {
  labels <- dimnames(counts)
  if (is.null(labels[[1]]) || is.null(labels[[2]]) || identical(labels[[1]], labels[[2]])) {
    return(counts)
  }
  keys <- labels
  loose <- lapply(labels, answer_keys)
  shared <- function(keys) length(intersect(keys[[1]], keys[[2]]))
  if (shared(loose) > shared(keys) && !any(vapply(loose, anyDuplicated, 0) > 0)) keys <- loose
  senses <- lapply(labels, polarities)
  if (shared(keys) == 0 && all(lengths(senses) == 2)) {
    keys <- senses
    partners <- labels[[2]][match(keys[[1]], keys[[2]])]
    note("Paired the answers by their sense: ", listed(paste(labels[[1]], "with", partners)), ".")
  }
  if (any(vapply(keys, anyDuplicated, 0) > 0) || shared(keys) == 0 && any(dim(counts) > 1)) {
    if (is_square(dim(counts))) {
      note(
        "The two answers share no label, so they were paired by position: ",
        listed(paste(labels[[1]], "with", labels[[2]])), ". To pair them otherwise, relabel them."
      )
    }
    return(counts)
  }
  sides <- if (ncol(counts) > nrow(counts)) 2:1 else 1:2
  all <- unlist(keys[sides], use.names = FALSE)
  levels <- unlist(labels[sides], use.names = FALSE)[!duplicated(all)]
  all <- all[!duplicated(all)]
  if (length(all) > max(dim(counts))) {
    numbers <- suppressWarnings(as.numeric(as_utf8(levels)))
    order <- order(if (anyNA(numbers)) levels else numbers)
    all <- all[order]
    levels <- levels[order]
    if (length(all) > 2 || !is_tabulated) {
      note("The two answers take different labels, so the table has all of ", listed(levels), ".")
    }
  }
  square <- matrix(0L, length(all), length(all), dimnames = list(levels, levels))
  names(dimnames(square)) <- names(labels)
  square[match(keys[[1]], all), match(keys[[2]], all)] <- counts
  square
}
