# Inverts a law by R's own root finder. `t` is the statistic less its observed value.
plain_effect <- function(t, log_weights, level = 0.95, midp = FALSE) {
  t <- round(t, 9)
  chance <- function(beta, values) {
    weights <- log_weights + beta * t
    sum(proportions(exp(weights - max(weights))) * values)
  }
  root <- function(f) uniroot(f, c(-1, 1) / max(abs(t)), extendInt = "yes", tol = 1e-13)$root
  upper <- (t > 0) + (t == 0) * (1 - midp / 2)
  lower <- (t < 0) + (t == 0) * (1 - midp / 2)
  limit <- function(tail) root(function(beta) chance(beta, tail) - (1 - level) / 2)
  inside <- min(t) < 0 && max(t) > 0
  c(
    estimate = root(function(beta) chance(beta, if (inside) t else (t == 0) - 0.5)),
    conf.low = if (min(t) < 0) limit(upper) else -Inf,
    conf.high = if (max(t) > 0) limit(lower) else Inf,
    p.value = min(1, 2 * chance(0, upper), 2 * chance(0, lower))
  )
}

# Every vector of successes with the same totals of the columns of `given`, and its log weight.
plain_responses <- function(y, n, given) {
  all <- as.matrix(expand.grid(lapply(n, function(most) 0:most)))
  all <- all[colSums(abs(t(all %*% given) - c(y %*% given))) < 1e-7, , drop = FALSE]
  list(changes = sweep(all, 2, y), log_weights = colSums(matrix(lchoose(n, t(all)), length(n))))
}

effect_numbers <- function(fit, row = 1) {
  unlist(tidy(fit)[row, c("estimate", "conf.low", "conf.high", "p.value")])
}
