# One trial of the calibration study: a generated problem, a table drawn exactly from its null law,
# and each sampler's answer beside the exact one.

generated_problem <- function() {
  mean <- exp(stats::runif(1, log(0.6), log(4)))
  counts <- function(...) {
    effects <- Reduce(outer, lapply(c(...), function(levels) exp(stats::rnorm(levels, sd = 0.4))))
    array(stats::rpois(length(effects), mean * effects), dim(effects))
  }
  switch(sample(7, 1),
    list(counts(3, 4)),
    list(counts(3, 4), odds = matrix(exp(stats::rnorm(12)), 3)),
    list(counts(2, 3, 4), ~ .^2),
    list(counts(2, 2, 2, 2), ~ .^2),
    list(counts(5, 5), exactable::quasi_symmetry()),
    list(counts(3, 4), exactable::linear_by_linear()),
    list(counts(5, 5) > mean, binary = TRUE)
  )
}

calibration_trial <- function(draws) {
  problem <- generated_problem()
  tables <- exactable::sample_tables(do.call(exactable::fiber, problem), 1, method = "exact")$tables
  problem[[1]][] <- tables
  fiber <- do.call(exactable::fiber, problem)
  statistic <- sample(if (fiber$binary) c("s2", "nodf") else c("pearson", "deviance"), 1)
  run <- function(method, ...) {
    suppressWarnings(exactable::exact_test(fiber, NULL, statistic, method, ..., threads = 1))
  }
  truth <- run("exact")$p.value
  methods <- c("sis", "mcmc", if (!fiber$binary) "ips", if (length(problem) == 1) "direct")
  t(vapply(methods, function(method) {
    result <- run(method, draws)
    error <- abs(result$p.value - truth) - 1e-9
    c(
      covered = error <= 1.96 * result$p.value.se, rejected = result$p.value.valid <= 0.1,
      flagged = !result$reliable,
      `silently wrong` = result$reliable && error > 4.5 * result$p.value.se
    )
  }, logical(4)))
}
