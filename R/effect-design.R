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
  if (any(design != round(design))) {
    design[] <- apply(design, 2, with_rounded_primes)
    found <- whole_columns(design)
    if (length(found$stubborn) > 0) {
      return(paste0("its law is degenerate, as `", found$stubborn[1], "` lies on no grid"))
    }
    design <- found$whole
  }
  regression$design <- if (any(abs(design) > 1)) smallest_columns(unname(design)) else design
  if (max(abs(regression$design), 0) > .Machine$integer.max) {
    return("its law is degenerate, as another covariate has over 2^31 steps")
  }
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

# What is needed to find the law of one column's statistic: the `fiber` of the other columns, the
# cells' `scores`, and the `unit` of the covariate that one step of the scores stands for.
coefficient_problem <- function(regression, column) {
  if (!column %in% regression$estimable) {
    return("the other terms or the strata determine it")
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
  list(
    fiber = fiber, scores = c(scores, numeric(length(fiber$observed) - length(x))),
    unit = max(abs(x)) / max(abs(scores)), regression = regression, column = column, others = others
  )
}

# The problem's inputs to the core at a coefficient, or NULL if its odds would be out of range.
tilted_inputs <- function(problem, tilt) {
  fiber <- problem$fiber
  if (tilt != 0) {
    rows <- problem$regression
    # What the other columns explain is the same in every table, and would only inflate the odds.
    columns <- within_strata(
      rows$design[, c(problem$column, problem$others), drop = FALSE], rows$strata
    )
    shift <- tilt / problem$unit * qr.resid(
      qr(columns[, -1, drop = FALSE], tol = 1e-11), columns[, 1]
    )
    if (!isTRUE(max(abs(shift)) < 115)) {
      return(NULL)
    }
    fiber$odds <- c(rows$odds * exp(shift), rep(1, length(fiber$observed) - length(shift)))
  }
  linear_inputs(fiber, problem$scores)
}

# A rough estimate, which is finite because every count is raised a little.
first_guess <- function(problem) {
  rows <- problem$regression
  design <- within_strata(
    rows$design[, c(problem$others, problem$column), drop = FALSE], rows$strata
  )
  if (!is.null(rows$strata)) design <- cbind(1, design)
  family <- if (is.matrix(rows$counts)) stats::quasibinomial() else stats::quasipoisson()
  fit <- suppressWarnings(stats::glm.fit(
    design, rows$counts + ncol(design) / (4 * nrow(design)),
    offset = log(rows$odds), family = family
  ))
  guess <- fit$coefficients[[ncol(design)]] * problem$unit
  if (is.finite(guess)) guess else 0
}
