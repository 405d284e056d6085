# Li et al.'s two experiments, with the effective size of each method.
source(system.file("bench", "timing.R", package = "exactable"))
options(exactable.threads = 1)

methods <- c("exact", "tilted", "dysc", "unscaled")
# A method whose draws all die returns nothing.
draw <- function(priors, total, n, method) {
  control <- list(effort = 0.01)
  tryCatch(
    suppressWarnings(sample_given_sum(priors, total, n, method, control = control)),
    error = function(e) NULL
  )
}
cost <- function(priors, total, n, method) {
  drawn <- draw(priors, total, n, method)
  if (is.null(drawn)) {
    return(c(share = 0, units = NA))
  }
  c(
    share = drawn$ess / n,
    units = units_each(function() as_items(n, draw(priors, total, n, method)))
  )
}

poisson <- independent("pois", 5, lambda = 5)
distance <- function(method, n) {
  drawn <- draw(poisson, 100, n, method)
  weights <- proportions(exp(drawn$log_weights - max(drawn$log_weights)))
  max(
    abs(
      vapply(0:100, function(x) sum(weights[drawn$values[, 5] <= x]), 0) - pbinom(0:100, 100, 0.2)
    )
  )
}
report("Five Poisson(5) counts that sum to 100: Kolmogorov-Smirnov distance of x5, and cost", cbind(
  outer(
    stats::setNames(methods, methods), c(`100` = 100, `1,000` = 1e3, `10,000` = 1e4),
    Vectorize(distance)
  ),
  t(vapply(methods, function(method) cost(poisson, 100, 1e4, method), numeric(2)))
))

sizes <- c(5, 30, 300, 3000, 3e4)
costs <- lapply(methods[-1], function(method) {
  vapply(sizes, function(k) cost(independent("lnorm", k), 100, 100, method), numeric(2))
})
by_size <- function(figure) {
  array(
    vapply(costs, function(x) x[figure, ], sizes), c(length(sizes), 3), list(sizes, methods[-1])
  )
}
report("k lognormals that sum to 100: effective share of 100 draws", by_size("share"))
report("The same: units per value", by_size("units") / sizes)

largest <- independent("lnorm", 3e5)
report("300,000 lognormals that sum to 100", c(
  `effective share` = sample_given_sum(largest, 100, 100)$ess / 100,
  `MB, of which 229 are the result` = added_memory(
    sample_given_sum(independent("lnorm", 3e5), 100, 100)
  )
))
