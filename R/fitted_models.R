# Fibers of fitted models.

# Two nested fits must keep the same rows, so neither may pool them.
unpooled <- function(x, against) {
  if (inherits(x, "glm") && !is.null(against)) fitted_fiber(x, pool = FALSE) else x
}

fitted_fiber <- function(fit, law = laws, pool = TRUE) {
  if (inherits(fit, "loglm")) {
    return(loglm_fiber(fit, law))
  }
  family <- paste(fit$family$family, fit$family$link)
  if (!family %in% c("poisson log", "binomial logit")) {
    refuse(
      "A `glm` must be Poisson with the log link or binomial with the logit, not ", family, "."
    )
  }
  if (is.null(fit$y)) refuse("The `glm` has no response. Refit it with `y = TRUE`.")
  design <- whole_design(fit)
  odds <- exp(fit$offset %||% numeric(nrow(design)))
  if (family == "binomial logit") {
    return(logistic_fiber(fit, design, odds, law, pool))
  }
  if (any(fit$prior.weights != 1)) refuse("A Poisson `glm` must have no weights. Use an offset.")
  model <- replace(matrix_model(t(design), "x", nrow(design)), "label", model_label(fit))
  new_fiber(shape_of(fit$y), model, fit$y, NULL, odds = if (any(odds != 1)) odds, law = law)
}

model_label <- function(fit) deparse1(stats::formula(fit))

# A table of successes and failures, with each row's total held fixed.
logistic_fiber <- function(fit, design, odds, law, pool) {
  counts <- cbind(successes = fit$y, failures = 1 - fit$y) * fit$prior.weights
  pattern <- do.call(paste, as.data.frame(cbind(design, odds)))
  first <- !pool | !duplicated(pattern)
  if (!all(first)) {
    message("Pooled ", length(first), " rows into ", sum(first), " with distinct covariates.")
    counts <- rowsum(counts, match(pattern, pattern))
  }
  design <- design[first, , drop = FALSE]
  n <- nrow(design)
  constraints <- sparse_constraints(
    c(rep(seq_len(n), 2), n + col(design)), c(seq_len(2 * n), row(design)),
    c(rep(1, 2 * n), design),
    n + ncol(design)
  )
  new_fiber(
    shape_of(counts), list(label = model_label(fit), constraints = constraints), counts, NULL,
    odds = if (any(odds != 1)) c(odds[first], rep(1, n)), law = law
  )
}

# A matrix of whole numbers with the span of the model matrix. Each level gets an indicator, since
# contrasts may be irrational, and indicators bound the cells.
whole_design <- function(fit) {
  frame <- stats::model.frame(fit)
  indicators <- lapply(frame[names(fit$contrasts)], function(x) {
    stats::contrasts(
      if (is.logical(x)) factor(x, c(FALSE, TRUE)) else as.factor(x), contrasts = FALSE
    )
  })
  design <- stats::model.matrix(stats::terms(fit), frame, if (length(indicators) > 0) indicators)
  decomposition <- qr(design)
  if (decomposition$rank != fit$rank) design <- stats::model.matrix(fit)
  shifts <- max(abs(qr.resid(qr(design), rep(1, nrow(design))))) < 1e-8
  whole <- vapply(seq_len(ncol(design)), function(j) {
    on_grid(design[, j] - shifts * min(design[, j]), colnames(design)[j])
  }, numeric(nrow(design)))
  cbind(if (shifts) 1, matrix(whole, nrow(design)))
}

on_grid <- function(x, name) {
  values <- sort(unique(c(0, x)))
  gaps <- diff(values)
  gaps <- gaps[gaps > 1e-10 * max(abs(x))]
  if (length(gaps) == 0) {
    return(x)
  }
  for (steps in seq_len(min(1e4, 1e6 * min(gaps) / max(abs(x))))) {
    scaled <- values * steps / min(gaps)
    if (all(abs(scaled - round(scaled)) < 1e-7)) {
      return(round(x * steps / min(gaps)))
    }
  }
  refuse(
    "The covariate `", name, "` lies on no grid, so hardly another table shares its total. ",
    "Round it, and give `poly()` the argument `raw = TRUE`."
  )
}

loglm_fiber <- function(fit, law) {
  home <- environment(fit$terms) %||% globalenv()
  if (is.null(fit$frequencies)) {
    call <- fit$call
    call[[1]] <- quote(MASS::loglm)
    call$keep.frequencies <- TRUE
    refitted <- tryCatch(eval(call, home), error = function(e) NULL)
    if (!isTRUE(all.equal(refitted$lrt, fit$lrt))) {
      refuse(
        "The data of this `loglm` are gone or changed. Refit it with `keep.frequencies = TRUE`."
      )
    }
    fit <- refitted
  }
  counts <- fit$frequencies
  start <- if (!is.null(fit$call$start)) array(eval(fit$call$start, home), dim(counts))
  if (!is.null(fit$nobs) && fit$nobs < length(counts)) {
    refuse("This `loglm` was fitted to an incomplete data frame. Fit a Poisson `glm` instead.")
  }
  zeros <- if (!is.null(start)) start == 0
  fiber(counts, unname(fit$margin), zeros, start, law)
}
