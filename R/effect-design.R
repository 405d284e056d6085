# From a regression to one fiber for each coefficient. A `regression` is plain data, in the form of
# glm_rows(), with the `design` as the user stated it and any `strata` as whole numbers.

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
  frame <- tryCatch(eval(call, caller), error = function(e) {
    refuse("The variables of `formula` could not be read: ", conditionMessage(e))
  })
  regression_of(frame, binomial, NULL, frame[["(strata)"]])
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
  weights <- stats::model.weights(frame) %||% rep(1, nrow(frame))
  if (nrow(frame) == 0 || !any(weights > 0, na.rm = TRUE)) refuse("`data` has no complete row.")
  check_numbers(weights, "weights")
  refuse_cells(weights < 0, weights, "weights", "must not be negative")
  counts <- response_counts(frame[[1]], weights, binomial, names(frame)[1])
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
    droppable = stats::drop.scope(terms)
  )
  rownames(rows$design) <- NULL
  rows <- pooled_rows(rows, row_patterns(rows$design, rows$strata, if (binomial) rows$odds, 0))
  c(rows, list(estimable = estimable_columns(rows)))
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
