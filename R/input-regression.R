# A regression, from a formula or a fit. It is plain data, in the form of glm_rows(), with the
# `design` as the user stated it, any `strata` as whole numbers, and the line `read`.

# `call` is to exact_glm(), whose arguments mean what they do to glm().
formula_regression <- function(call, family, strata, caller) {
  if (is.character(family) && isTRUE(nzchar(family))) family <- get0(family, caller, "function")
  if (is.function(family)) family <- family()
  if (!inherits(family, "family")) refuse("`family` must be `binomial` or `poisson`, as in glm().")
  binomial <- is_binomial(list(family = family, y = 0), "family")
  own <- c("formula", "data", "subset", "weights", "na.action", "offset")
  call <- call[c(1, match(own, names(call), 0))]
  call[[1]] <- quote(stats::model.frame)
  call$drop.unused.levels <- TRUE
  if (!is.null(strata)) call$strata <- strata_call(strata)
  frame <- tryCatch(error = function(e) {
    refuse("The variables of `formula` could not be read: ", conditionMessage(e))
  }, {
    data <- eval(call$data, caller)
    if (is.data.frame(data)) call$data <- with_plain_columns(data, all.vars(call))
    eval(call, caller)
  })
  dropped <- length(attr(frame, "na.action"))
  if (dropped > 0) note("Dropped ", counted(dropped, "row"), " with a missing value.")
  regression_of(frame, binomial, NULL, frame[["(strata)"]])
}

# Codes that are declared missing become NA before any term is computed from them.
with_plain_columns <- function(data, used) {
  data <- as.data.frame(data)
  for (name in intersect(used, names(data))) {
    x <- data[[name]]
    data[[name]] <- if (inherits(x, "integer64")) plain_column(x, name) else without_declared_missing(x)
  }
  data
}

fitted_regression <- function(fit, strata) {
  binomial <- is_binomial(fit, "formula")
  frame <- tryCatch(stats::model.frame(fit), error = function(e) refuse_unreadable("formula"))
  if (!is.null(strata)) {
    strata <- tryCatch(error = function(e) {
      refuse("`strata` could not be read from the fit's data: ", conditionMessage(e))
    }, {
      # The call finds the variables as the fit did, and the row names pick those that it kept.
      all <- stats::model.frame(strata, fit$data, na.action = stats::na.pass)
      interaction(all, drop = TRUE)[match(rownames(frame), rownames(all))]
    })
    if (anyNA(strata)) refuse("`strata` is missing in some rows of the fit. Refit without them.")
  }
  regression <- regression_of(frame, binomial, fit$contrasts, strata)
  design <- stats::model.matrix(stats::terms(fit), frame, fit$contrasts)
  coefficients <- replace(fit$coefficients, is.na(fit$coefficients), 0)
  same <- identical(colnames(design), names(coefficients)) && isTRUE(all.equal(
    c(design %*% coefficients) + (stats::model.offset(frame) %||% 0), c(fit$linear.predictors),
    tolerance = 1e-5, check.attributes = FALSE
  ))
  successes <- sum(fit$y * fit$prior.weights)
  if (!same || abs(sum(cbind(regression$counts)[, 1]) - successes) > 0.5) {
    refuse_unreadable("formula")
  }
  regression
}

strata_call <- function(strata) {
  variables <- as.list(attr(stats::terms(strata), "variables"))[-1]
  as.call(c(quote(base::interaction), variables, drop = TRUE))
}

regression_of <- function(frame, binomial, contrasts, strata) {
  terms <- attr(frame, "terms")
  if (attr(terms, "response") == 0) refuse("`formula` needs a response, as in `y ~ x`.")
  if (any(grepl("^[01] (\\+ .*)?\\|", attr(terms, "term.labels")))) {
    refuse("`formula` has a random effect. Condition the groups away with `strata = ~ group`.")
  }
  if (is_call_to(terms[[3]], "|")) {
    note("Read `|` as \"or\", as glm() does. For matched sets or strata, use `strata = ~ set`.")
  }
  weights <- stats::model.weights(frame) %||% rep(1, nrow(frame))
  if (nrow(frame) == 0 || !any(weights > 0, na.rm = TRUE)) refuse("`data` has no complete row.")
  check_numbers(weights, "weights")
  refuse_cells(weights < 0, weights, "weights", "must not be negative")
  response <- response_of(frame[[1]], binomial, names(frame)[1])
  counts <- response_counts(response, weights, binomial, names(frame)[1])
  note_coded_covariates(frame)
  design <- tryCatch(stats::model.matrix(terms, frame, contrasts), error = function(e) {
    refuse("`formula` gives no model matrix: ", conditionMessage(e))
  })
  odds <- exp(stats::model.offset(frame) %||% numeric(nrow(frame)))
  kept <- if (binomial) rowSums(counts) > 0 else weights > 0 & (odds > 0 | counts > 0)
  if (!any(kept, na.rm = TRUE)) refuse("`data` has no row with any cases.")
  if (anyNA(kept) || !all(is.finite(design[kept, ]), abs(log10(odds[kept])) < 50, !is.na(strata))) {
    refuse("`data` has a missing or infinite covariate, offset or stratum. Drop that row.")
  }
  rows <- list(
    counts = if (binomial) counts[kept, , drop = FALSE] else counts[kept], odds = odds[kept],
    design = design[kept, , drop = FALSE], label = deparse1(stats::formula(terms)),
    strata = if (!is.null(strata)) match(strata[kept], unique(strata[kept])),
    assign = attr(design, "assign"), terms = attr(terms, "term.labels"),
    droppable = stats::drop.scope(terms), frame = storable_frame(frame), cases = sum(kept),
    contrasts = attr(design, "contrasts")
  )
  rows$read <- read_line(
    outcome_text(rows$counts, response, names(frame)[1]),
    if (!is.null(strata)) counted(max(rows$strata), "stratum", "strata"),
    left_out_text(frame, sum(!kept))
  )
  rownames(rows$design) <- NULL
  rows <- pooled_rows(rows, row_patterns(rows$design, rows$strata, if (binomial) rows$odds, 0))
  c(rows, list(estimable = estimable_columns(rows)))
}

# A formula's environment can hold anything, and would be saved with the result.
storable_frame <- function(frame) {
  environment(attr(frame, "terms")) <- globalenv()
  frame
}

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

# "32 cases in 32 rows: 13 with the outcome am = 1"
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
    refuse("`weights` has no meaning in an exact Poisson regression. Use an offset in its place.")
  }
  if (binomial && NCOL(y) == 1) {
    refuse_cells(y < 0 | y > 1, y, name, "must lie between 0 and 1", "Use `cbind(yes, no)`.")
    y <- cbind(y, 1 - y)
  }
  counts <- check_counts(y * weights, name)
  if (binomial) matrix(counts, ncol = 2) else counts
}
