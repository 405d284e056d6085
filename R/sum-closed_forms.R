# Families whose law given their sum has a closed form. Each gives `draw(n)` and `log_evidence`.

known_sum <- function(laws, total) {
  family <- unique(laws$family)
  a <- laws$a[laws$of_variable]
  b <- laws$b[laws$of_variable]
  shared <- all(b == b[1])
  if (length(family) > 1 || !shared && family != "norm") {
    return(NULL)
  }
  later <- c(rev(cumsum(rev(a)))[-1], 0)
  one_by_one <- function(take) function(n) share_out(n, length(a), total, take)
  switch(family,
    pois = list(
      draw = one_by_one(function(left, i) draw_binomial(left, a[i], later[i])),
      log_evidence = stats::dpois(total, sum(a), log = TRUE)
    ),
    binom = list(
      draw = one_by_one(function(left, i) draw_hypergeometric(a[i], later[i], left)),
      log_evidence = stats::dbinom(total, sum(a), b[1], log = TRUE)
    ),
    nbinom = list(
      draw = one_by_one(function(left, i) {
        shares <- draw_shares(length(left), a[i], later[i])
        draw_binomial(left, shares$own, shares$other)
      }),
      # dnbinom() drops a term where the size is over 1e10 times the count.
      log_evidence = core_log_density("nbinom", sum(a), b[1], total)
    ),
    gamma = list(
      draw = function(n) total * draw_dirichlet(n, a),
      log_evidence = stats::dgamma(total, sum(a), b[1], log = TRUE)
    ),
    norm = list(
      draw = function(n) {
        x <- matrix(stats::rnorm(n * length(a), rep(a, each = n), rep(b, each = n)), n)
        x + outer(total - rowSums(x), proportions((b / max(b))^2))
      },
      log_evidence = stats::dnorm(total, sum(a), max(b) * sqrt(sum((b / max(b))^2)), log = TRUE)
    )
  )
}

# Each variable in turn takes part of what is left, and the last takes the rest.
share_out <- function(n, k, total, take) {
  values <- matrix(0, n, k)
  left <- rep(total, n)
  for (i in seq_len(k - 1)) {
    values[, i] <- take(left, i)
    left <- pmax(left - values[, i], 0)
  }
  values[, k] <- left
  values
}

# On the log scale, as a gamma variable of small shape underflows.
draw_dirichlet <- function(n, shapes) {
  shapes <- rep(shapes, each = n)
  logs <- log(stats::rgamma(length(shapes), shapes + 1)) - stats::rexp(length(shapes)) / shapes
  dim(logs) <- c(n, length(shapes) / n)
  parts <- exp(logs - logs[cbind(seq_len(n), max.col(logs, "first"))])
  parts / rowSums(parts)
}
