# Fibers of fitted models. Each is tested as it was fitted, or refused.

fitted_fiber <- function(fit, law = laws) {
  if (inherits(fit, "loglm")) {
    return(loglm_fiber(fit, law))
  }
  rows <- glm_rows(fit)
  if (rows$by_case) {
    cases <- nrow(rows$design)
    rows <- pooled_rows(rows, row_patterns(rows$design, rows$odds))
    if (nrow(rows$design) < cases) {
      note("Pooled ", cases, " rows into ", nrow(rows$design), " with distinct covariates.")
    }
  }
  rows_fiber(rows, law)
}

# The fibers of a `glm` and of the model to test it against, with a row for each row of the data.
# Comparing two fits gives the same result, far sooner, on the `pooled` rows that neither tells
# apart.
nested_fits <- function(x, against) {
  if (!inherits(x, "glm") || is.null(against)) {
    return(list(x = x, against = against))
  }
  smaller <- glm_rows(x)
  if (inherits(against, "glm")) {
    larger <- glm_rows(against, "against")
    if (!identical(smaller[c("counts", "odds")], larger[c("counts", "odds")])) refuse_other_data()
    against <- rows_fiber(larger)
    patterns <- row_patterns(
      smaller$design, larger$design, if (is.matrix(smaller$counts)) smaller$odds
    )
    if (anyDuplicated(patterns)) {
      against$pooled <- lapply(list(smaller, larger), function(rows) {
        rows_fiber(pooled_rows(rows, patterns))
      })
    }
  }
  list(x = rows_fiber(smaller), against = against)
}

refuse_other_data <- function() {
  refuse("`against` must be fitted to the same counts as `x`, in order, with the same offset.")
}

# A `glm` as plain data: `counts` (a vector, or successes and failures), a whole `design`, `odds`,
# and whether each row is `by_case`, one outcome of 0 or 1.
glm_rows <- function(fit, name = "x") {
  binomial <- is_binomial(fit, name)
  weights <- fit$prior.weights
  if (!binomial && !all(weights %in% 0:1)) {
    refuse("`", name, "` is a Poisson `glm` with weights. Use an offset in their place.")
  }
  frame <- tryCatch(stats::model.frame(fit), error = function(e) NULL)
  if (!identical(nrow(frame), length(fit$y))) refuse_unreadable(name)
  kept <- weights > 0
  if (!any(kept)) refuse("`", name, "` has no row with a positive weight.")
  design <- whole_design(fit, frame, kept, name)
  counts <- fit$y[kept]
  if (binomial) {
    # glm() keeps only the share of successes, so their number comes back with rounding error.
    counts <- cbind(successes = counts, failures = 1 - counts) * weights[kept]
    near <- abs(counts - round(counts)) < 1e-14 * weights[kept]
    counts[near] <- round(counts[near])
  }
  list(
    counts = counts, design = design, odds = exp(fit$offset[kept] %||% numeric(sum(kept))),
    by_case = binomial && all(fit$y %in% 0:1) && (NCOL(frame[[1]]) == 1 || all(weights <= 1)),
    label = deparse1(stats::formula(fit)), read = read_line(
      paste("a fitted glm of", outcome_text(counts, frame[[1]], names(frame)[1])),
      left_out_text(frame, sum(!kept))
    )
  )
}

is_binomial <- function(fit, name) {
  family <- paste(fit$family$family, fit$family$link)
  if (!isTRUE(family %in% c("poisson log", "binomial logit"))) {
    refuse(
      "`", name, "` must be Poisson with the log link, or binomial with the logit, not ",
      family, "."
    )
  }
  if (inherits(fit, c("geeglm", "svyglm"))) {
    refuse("`", name, "` is a `", class(fit)[1], "`, but an exact test needs independent rows.")
  }
  if (is.null(fit$y)) refuse("`", name, "` has no response. Refit it with `y = TRUE`.")
  family == "binomial logit"
}

refuse_unreadable <- function(name) {
  refuse(
    "The terms of `", name, "` do not give back its fit. Either its data have changed since, or ",
    "it has smooth or nonlinear terms. Refit it with `glm()`, and keep `model = TRUE`."
  )
}

whole_design <- function(fit, frame, kept, name) {
  found <- whole_columns(design_of(fit, frame, kept, name))
  if (length(found$stubborn) > 0) {
    refuse(
      "The covariate `", found$stubborn[1], "` lies on no grid, so hardly another table shares ",
      "its total. Round it, as in `round(x, 1)`."
    )
  }
  design <- smallest_columns(unname(found$whole))
  if (max(abs(design), 0) > .Machine$integer.max) {
    refuse("A covariate of `", name, "` has over 2^31 steps between its ends. Round it.")
  }
  # Whatever class the fit has, and whatever became of its data, this shows it to be this model.
  predictor <- (fit$linear.predictors %||% fit$predictors) - (fit$offset %||% 0)
  decomposition <- qr(design, tol = 1e-11)
  error <- if (length(predictor) == length(kept)) qr.resid(decomposition, predictor[kept]) else Inf
  same_df <- abs(sum(kept) - decomposition$rank - fit$df.residual) < 1e-3
  in_span <- max(abs(error)) < 1e-4 * (1 + max(abs(predictor)))
  if (!isTRUE(same_df && in_span)) refuse_unreadable(name)
  design
}

# Each level gets an indicator, since contrasts may be irrational, and indicators bound the cells.
design_of <- function(fit, frame, kept, name) {
  covariates <- vapply(frame, function(x) is.double(x) && is.null(dim(x)) && !is.object(x), NA)
  covariates[c(1, attr(stats::terms(fit), "offset"), grep("^\\(", names(frame)))] <- FALSE
  frame[covariates] <- lapply(frame[covariates], with_rounded_primes)
  with_contrasts <- function(contrasts) {
    design <- tryCatch(
      stats::model.matrix(stats::terms(fit), frame, if (length(contrasts) > 0) contrasts),
      error = function(e) refuse_unreadable(name)
    )
    eliminated <- fit[["eliminate"]]
    if (is.factor(eliminated)) design <- cbind(design, outer(eliminated, levels(eliminated), "=="))
    if (nrow(design) != length(kept) || !all(is.finite(design[kept, ]))) refuse_unreadable(name)
    design[kept, , drop = FALSE]
  }
  factors <- Filter(function(x) is.factor(x) || is.character(x) || is.logical(x), frame[-1])
  factors <- factors[intersect(names(factors), names(fit$contrasts))]
  design <- with_contrasts(lapply(factors, function(x) {
    x <- if (is.logical(x)) factor(x, c(FALSE, TRUE)) else as.factor(x)
    if (nlevels(x) > 1) stats::contrasts(x, contrasts = FALSE)
  }))
  decomposition <- qr(design, tol = 1e-11)
  if (sum(kept) - decomposition$rank != fit$df.residual) {
    design <- with_contrasts(fit$contrasts)
    design <- design[, !colnames(design) %in% names(which(is.na(fit$coefficients))), drop = FALSE]
    decomposition <- qr(design, tol = 1e-11)
  }
  ones <- rep(1, nrow(design))
  has_ones <- any(colSums(design != 1) == 0)
  if (!has_ones && max(abs(qr.resid(decomposition, ones))) < 1e-11) cbind(ones, design) else design
}

# The first row that is equal to each, in all of some columns.
row_patterns <- function(...) first_equal_rows(asplit(cbind(...), 2))

# Poisson rows add their exposures. Binomial ones can be pooled only where their odds are equal.
pooled_rows <- function(rows, patterns) {
  first <- !duplicated(patterns)
  if (all(first)) {
    return(rows)
  }
  binomial <- is.matrix(rows$counts)
  rows$counts <- if (binomial) rowsum(rows$counts, patterns) else c(rowsum(rows$counts, patterns))
  rows$odds <- if (binomial) rows$odds[first] else c(rowsum(rows$odds, patterns))
  rows$design <- rows$design[first, , drop = FALSE]
  rows$strata <- rows$strata[first]
  rows
}

# A binomial model is a table of successes and failures, with each row's total held fixed. Any
# `strata` have their totals fixed too.
rows_fiber <- function(rows, law = laws) {
  design <- rows$design
  n <- nrow(design)
  totals <- if (is.matrix(rows$counts)) seq_len(n)
  strata <- rows$strata
  before <- length(totals) + max(strata, 0)
  constraints <- sparse_constraints(
    c(totals, totals, length(totals) + strata, before + col(design)),
    c(totals, n + totals, seq_along(strata), row(design)),
    c(rep(1, 2 * length(totals) + length(strata)), design), max(before + ncol(design), 1)
  )
  fiber <- new_fiber(
    shape_of(rows$counts), list(label = rows$label, constraints = constraints), rows$counts, NULL,
    odds = if (any(rows$odds != 1)) c(rows$odds, rep(1, length(totals))), law = law
  )
  fiber$read <- rows$read
  fiber
}
