# From a regression to one fiber for each coefficient.

# The design less its mean in each stratum.
within_strata <- function(design, strata) {
  if (is.null(strata)) {
    return(design)
  }
  # Taking a stratum's first row away makes a column that is constant in it exactly 0.
  design <- design - design[match(strata, strata), , drop = FALSE]
  design - (rowsum(design, strata) / tabulate(strata))[strata, , drop = FALSE]
}

# As in glm(), a column that the earlier ones determine is left out.
estimable_columns <- function(regression) {
  decomposition <- qr(within_strata(regression$design, regression$strata), tol = 1e-11)
  sort(decomposition$pivot[seq_len(decomposition$rank)])
}

# The fiber of the model with only some `columns`, or the reason that there is none.
fiber_given <- function(regression, columns) {
  design <- regression$design[, columns, drop = FALSE]
  if (!is.null(regression$strata)) design <- cbind(1, design)
  if (any(design != round(design))) design[] <- apply(design, 2, with_rounded_primes)
  design <- whole_design(design)
  if (is.character(design)) {
    return(c(no_grid = paste("its law is degenerate, as", design)))
  }
  regression$design <- design
  if (!is.matrix(regression$counts)) {
    bounded <- ncol(design) > 0 && max(abs(qr.resid(qr(design), rep(1, nrow(design))))) < 1e-9
    if (!bounded) {
      refuse(
        "A Poisson coefficient is estimated given the total count, so the other terms must ",
        "include the intercept. Keep it in `formula`, and leave it out of `parm`."
      )
    }
  }
  rows_fiber(regression)
}

# One column as src/jobs/coefficients.h takes it, with the `unit` of the covariate that one step of
# the scores stands for. Or the reason that it has no estimate.
coefficient_problem <- function(regression, column) {
  if (!column %in% regression$estimable) {
    return(no_estimate["aliased"])
  }
  others <- setdiff(regression$estimable, column)
  fiber <- fiber_given(regression, others)
  if (is.character(fiber)) {
    return(fiber)
  }
  x <- regression$design[, column]
  if (!is.null(regression$strata) || 0 %in% regression$assign[others]) x <- x - min(x)
  whole <- whole_multiple(x)
  scores <- if (is.null(whole)) x / max(abs(x)) else whole / common_divisor(whole)
  unit <- max(abs(x)) / max(abs(scores))
  # What the other columns explain is the same in every table, and would only inflate the odds.
  columns <- within_strata(regression$design[, c(others, column), drop = FALSE], regression$strata)
  rest <- qr.resid(
    qr(columns[, -ncol(columns), drop = FALSE], tol = 1e-11), columns[, ncol(columns)]
  )
  list(
    fiber = fiber, scores = c(scores, numeric(length(fiber$observed) - length(x))), unit = unit,
    slopes = rest / unit, guess = function() first_guess(regression, columns, unit),
    whole = function() Find(is.list, list(fiber_given(regression, c(others, column))))
  )
}

# A rough estimate for the last column, which is finite because every count is raised a little.
first_guess <- function(rows, design, unit) {
  if (!is.null(rows$strata)) design <- cbind(1, design)
  family <- if (is.matrix(rows$counts)) stats::quasibinomial() else stats::quasipoisson()
  fit <- suppressWarnings(stats::glm.fit(
    design, rows$counts + ncol(design) / (4 * nrow(design)),
    offset = log(rows$odds), family = family
  ))
  guess <- fit$coefficients[[ncol(design)]] * unit
  if (is.finite(guess)) guess else 0
}
