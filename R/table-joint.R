# Tests on T, the sufficient statistics that a larger model adds: "score" and "probability".
# A `joint` problem has a `fiber`, T as a matrix of `scores` with a row for each cell, and perhaps
# T's known `moments`. Throughout, T is taken less its observed value.

joint_problem <- function(job) {
  inputs <- core_inputs(job)
  fiber <- inputs$fiber
  if (is.null(fiber$observed)) refuse("`against` needs an observed table with this `statistic`.")
  scores <- inputs$statistic$scores %||% matrix(
    in_core(core_added_statistics(fiber, inputs$statistic$against)), length(fiber$observed)
  )
  list(fiber = fiber, scores = scores, moments = job$statistic$moments)
}

linear_inputs <- function(fiber, scores) {
  list(fiber = fiber, statistic = list(
    name = "linear", parameters = as.double(scores), rows = NULL, against = NULL
  ))
}

# The values of a linear statistic less the observed one, with ties at exactly 0.
relative_values <- function(found) {
  values <- found$values - found$observed
  rounding <- 2 * .Machine$double.eps * abs(found$observed)
  replace(values, abs(values) <= found$ties[["absolute"]] + rounding, 0)
}

# T's `values`, one in each row, and their `probabilities`, or NULL if those are out of reach. The
# components of T are the digits of one number, in a mixed radix, and that number is linear too.
joint_law <- function(joint, settings) {
  law_of <- function(scores) {
    found <- in_core(core_exact_laws(list(linear_inputs(joint$fiber, scores)), settings))[[1]]
    if (!is.null(found)) c(list(values = cbind(relative_values(found))), found[-1])
  }
  scores <- joint$scores
  if (ncol(scores) < 2) {
    return(law_of(rowSums(scores)))
  }
  least <- widths <- numeric()
  for (k in seq_len(ncol(scores))) {
    own <- if (all(scores == round(scores)) && prod(widths) < 2^48) law_of(scores[, k])
    if (is.null(own)) {
      return(NULL)
    }
    least[k] <- min(own$values, 0)
    widths[k] <- max(own$values, 0) - least[k] + 1
  }
  radix <- cumprod(c(1, widths))[seq_along(widths)]
  code <- scores %*% radix
  law <- if (prod(widths) + sum(abs(code) * joint$fiber$observed) < 2^48) law_of(code)
  if (!is.null(law)) {
    digits <- t(outer(c(law$values) - sum(least * radix), radix, `%/%`)) %% widths
    law$values <- t(digits + least)
  }
  law
}

moments_of <- function(values, probabilities) {
  mean <- colSums(values * probabilities)
  list(mean = mean, covariance = crossprod(sweep(values, 2, mean) * sqrt(probabilities)))
}

# A matrix W such that the score statistic is the sum of squares of (T - ET) W.
whitening <- function(covariance) {
  spread <- sqrt(pmax(diag(covariance), 0))
  if (!any(spread > 0)) {
    return(matrix(0, length(spread), 0))
  }
  spread[spread == 0] <- Inf
  parts <- eigen(t(covariance / spread) / spread, symmetric = TRUE)
  kept <- parts$values > 1e-11
  t(t(parts$vectors[, kept, drop = FALSE] / spread) / sqrt(parts$values[kept]))
}

# The statistic's exact law in the form of core_distribution(), or NULL.
joint_distribution <- function(joint, name, settings) {
  law <- joint_law(joint, settings)
  if (is.null(law)) {
    if (name == "score") {
      return(NULL)
    }
    refuse(
      "With `against`, `statistic = \"probability\"` needs an exact law, which was not found. ",
      "Use `statistic = \"score\"`, which can be sampled, or `method = \"exact\"`."
    )
  }
  moments <- joint$moments %||% moments_of(law$values, law$probabilities)
  whiten <- whitening(moments$covariance)
  if (name == "score") {
    values <- rowSums((sweep(law$values, 2, moments$mean) %*% whiten)^2)
    observed <- sum((moments$mean %*% whiten)^2)
    ties <- c(relative = 1e-9, absolute = 1e-9)
  } else {
    chance <- function(p) -2 * log(pmax(p, .Machine$double.xmin) / max(law$probabilities))
    values <- chance(law$probabilities)
    observed <- chance(sum(law$probabilities[rowSums(law$values != 0) == 0]))
    ties <- c(relative = 0, absolute = 2e-7)
  }
  sorted <- sort(values)
  distinct <- c(TRUE, diff(sorted) > ties[[1]] * sorted[-1] + ties[[2]])
  list(
    values = sorted[distinct], pooled = FALSE, observed = observed, ties = ties,
    probabilities = c(rowsum(law$probabilities[order(values)], cumsum(distinct))),
    df = as.double(ncol(whiten)), diagnostics = law$diagnostics, moments = moments
  )
}

# T's moments from a run of their own, with the `diagnostics` of that run.
sampled_moments <- function(joint, settings) {
  cells <- nrow(joint$scores)
  settings$draws <- round(min(max(2e7 / cells, 2000), 4e5))
  settings$seed <- settings$seed + 0:1
  settings$deadline <- Inf
  if (settings$method == "tail") settings$method <- "auto"
  drawn <- draw_tables(joint$fiber, settings)
  changes <- matrix(drawn$tables, cells) - joint$fiber$observed
  c(moments_of(crossprod(changes, joint$scores), weights_of(drawn)), drawn["diagnostics"])
}

# Runs a binding on the score statistic, as the core evaluates it table by table.
run_score <- function(binding, joint, settings, ...) {
  moments <- joint$moments %||% sampled_moments(joint, settings)
  whiten <- whitening(moments$covariance)
  found <- run_core(binding, settings, list(fiber = joint$fiber, statistic = list(
    name = "score", parameters = c(joint$scores %*% whiten),
    at_observed = -c(moments$mean %*% whiten), against = NULL
  ), ...))
  found$df <- as.double(ncol(whiten))
  pilot <- moments$diagnostics
  if (!is.null(pilot)) {
    bound <- isTRUE(found$is_bound)
    if (!pilot$reliable || found$diagnostics$exact && !bound) found$diagnostics <- pilot
    found$diagnostics$exact <- FALSE
    # Sampled moments move the statistic, and so the p-value by about the density times that.
    spread <- sqrt((4 * found$observed + 2 * found$observed^2) / pilot$ess)
    ends <- pmax(found$observed + c(-1, 1) * spread, 0)
    if (found$diagnostics$engine == "tail") {
      moved <- diff(stats::pchisq(ends, found$df, lower.tail = FALSE, log.p = TRUE)) / 2
      found$log_se <- sqrt(found$log_se^2 + moved^2)
      found$se <- found$p * found$log_se
    } else if (binding == "core_test" && !bound) {
      found$se <- sqrt(found$se^2 + (diff(stats::pchisq(ends, found$df)) / 2)^2)
      found$log_se <- found$se / found$p
    }
  }
  found
}

# In the form of core_test(), but for the fitted counts.
joint_test <- function(job, alternative) {
  joint <- joint_problem(job)
  climbs <- job$settings$method == "tail"
  settings <- if (climbs) replace(job$settings, "method", "auto") else job$settings
  law <- joint_distribution(joint, job$statistic$name, settings)
  joint$moments <- law$moments %||% joint$moments
  if (is.null(law) || climbs && job$statistic$name == "score") {
    return(run_score("core_test", joint, job$settings, alternative = alternative))
  }
  slack <- law$ties[[1]] * law$observed + law$ties[[2]]
  upper <- sum(law$probabilities[law$values >= law$observed - slack])
  lower <- sum(law$probabilities[law$values <= law$observed + slack])
  p <- c(greater = upper, less = lower, two.sided = 2 * min(upper, lower))[[alternative]]
  if (p >= least_summed) {
    return(c(law[c("observed", "df", "diagnostics")], certain_p(p)))
  }
  if (job$statistic$name != "score") {
    return(c(law[c("observed", "df", "diagnostics")], certain_p(least_summed, is_bound = TRUE)))
  }
  run_score("core_test", joint, job$settings, alternative = alternative)
}
