# A regression's response as counts, and what to say of it.

# Labelled codes and text become a factor, whose first level is the failure.
response_of <- function(y, binomial, name) {
  if (NCOL(y) > 1) {
    return(y)
  }
  y <- plain_column(y, name)
  is_coded <- !is.null(value_labels(y)) && !all(y %in% 0:1) && length(unique(y)) == 2
  if (binomial && (is_coded || is.character(y) && length(unique(y)) == 2)) y <- as_labels(y)
  if (binomial && nlevels(y) > 2) {
    note("`", name, "` has ", nlevels(y), " levels. As in glm(), all but the first are events.")
  }
  y
}

note_coded_covariates <- function(frame) {
  for (name in names(frame)[-1]) {
    x <- frame[[name]]
    if (is.numeric(x) && sum(unique(unclass(x)) %in% value_labels(x)) > 2) {
      note("Read the codes of `", name, "` as numbers. For groups, use `haven::as_factor()`.")
    }
  }
}

# As in "32 cases in 32 rows: 13 with the outcome am = 1".
outcome_text <- function(counts, response, name) {
  rows <- counted(NROW(counts), "row")
  if (!is.matrix(counts)) {
    return(paste0(counted(sum(counts), "event"), " in ", rows, ": ", name))
  }
  outcome <- if (NCOL(response) > 1) {
    if (isTRUE(nzchar(colnames(response)[1]))) colnames(response)[1] else "in the first column"
  } else if (is.factor(response)) {
    paste(name, "=", paste(levels(response)[-1], collapse = " or "))
  } else if (all(response %in% 0:1)) {
    label <- names(value_labels(response))[value_labels(response) == 1]
    paste(name, "=", c(label, if (is.logical(response)) "TRUE" else "1")[1])
  } else {
    name
  }
  paste0(
    counted(sum(counts), "case"), if (sum(counts) != nrow(counts)) paste(" in", rows), ", ",
    with_commas(sum(counts[, 1])), " with the outcome ", outcome
  )
}

left_out_text <- function(frame, empty) {
  missing <- length(attr(frame, "na.action"))
  c(
    if (missing > 0) paste(counted(missing, "row"), "missing"),
    if (empty > 0) paste(counted(empty, "row"), "with no weight or no cases")
  )
}

response_counts <- function(y, weights, binomial, name) {
  if (binomial && is.factor(y)) y <- y != levels(y)[1]
  check_numbers(y, name, "Drop those rows.")
  if (NCOL(y) > 1 + binomial) refuse("The response `", name, "` has too many columns.")
  if (!binomial && !all(weights %in% 0:1)) {
    refuse("An exact Poisson regression can have no `weights`. Use an offset in their place.")
  }
  if (binomial && NCOL(y) == 1) {
    refuse_cells(y < 0 | y > 1, y, name, "must lie between 0 and 1", "Use `cbind(yes, no)`.")
    y <- cbind(y, 1 - y)
  }
  # A share of successes gives back their number only to within rounding error.
  counts <- y * weights
  near <- abs(counts - round(counts)) < 1e-14 * weights
  counts <- check_counts(replace(counts, near, round(counts[near])), name)
  if (!binomial) {
    return(stats::setNames(counts, names(y)))
  }
  matrix(counts, ncol = 2, dimnames = list(rownames(y), c("successes", "failures")))
}
