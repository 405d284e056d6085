# Li et al.'s samplers. Each variable comes from a proposal cut off at what is left of the total,
# and the last takes the rest. "dysc" first rescales the prior, so that its mean is the variable's
# share of what is left. The cut is made by inversion: the law of their rejection step, at a cost
# that does not grow as the cut tightens.

prior_means <- function(laws) {
  vapply(seq_along(laws$family), function(law) {
    a <- laws$a[law]
    b <- laws$b[law]
    switch(laws$family[law],
      pois = a, binom = a * b, nbinom = a * b, gamma = a / b, lnorm = exp(a + b^2 / 2),
      weibull = b * gamma(1 + 1 / a), mean(laws$call(law, "q", stats::ppoints(1000)))
    )
  }, 0)
}

# A function of "d", "p" or "q" and x. Counts keep some chance of 0 and of the whole remainder.
rescaled_law <- function(laws, law, mean, prior_mean) {
  mean <- pmax(mean, 1e-300)
  size <- laws$a[law]
  if (!laws$discrete[law]) {
    stretch <- mean / prior_mean
    return(function(kind, x, ...) {
      switch(kind,
        q = stretch * laws$call(law, "q", x, ...),
        p = laws$call(law, "p", x / stretch, ...),
        d = laws$call(law, "d", x / stretch, ...) - log(stretch)
      )
    })
  }
  parameters <- switch(laws$family[law],
    pois = list(mean), binom = list(size, pmin(mean, size) / (size + 0.5)),
    nbinom = list(size, mu = mean)
  )
  function(kind, x, ...) {
    do.call(getExportedValue("stats", paste0(kind, laws$family[law])), c(list(x), parameters, ...))
  }
}

dynamic_scaling <- function(laws, total, scales) {
  rescalable <- ifelse(laws$discrete, laws$family != "own", laws$lower == 0 & laws$upper == Inf)
  if (any(laws$lower < 0) || length(unique(laws$discrete)) > 1 || scales && !all(rescalable)) {
    refuse(
      "This `method` needs variables that are all counts, or all continuous and nonnegative. ",
      "\"dysc\" also needs a built-in family of counts, or support from 0 to Inf. Use \"tilted\"."
    )
  }
  k <- length(laws$of_variable)
  means <- pmax(prior_means(laws), 1e-300)[laws$of_variable]
  shares <- means / rev(cumsum(rev(means)))
  function(n) {
    weights <- list2env(list(log = numeric(n)))
    values <- share_out(n, k, total, function(left, i) {
      law <- laws$of_variable[i]
      prior <- function(...) laws$call(law, ...)
      proposal <- if (scales) rescaled_law(laws, law, shares[i] * left, means[i]) else prior
      log_kept <- proposal("p", left, log.p = TRUE)
      x <- pmin(proposal("q", log_kept - stats::rexp(n), log.p = TRUE), left)
      weights$log <- weights$log + log_kept + prior("d", x, log = TRUE) - proposal(
        "d", x, log = TRUE
      )
      x
    })
    list(
      values = values,
      log_weights = or_dead_end(
        weights$log + laws$call(laws$of_variable[k], "d", values[, k], log = TRUE)
      )
    )
  }
}

or_dead_end <- function(log_weights) replace(log_weights, !is.finite(log_weights), -Inf)
