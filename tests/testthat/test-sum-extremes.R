expect_evidence <- function(drawn, log) {
  expect_true(drawn$reliable)
  expect_lte(abs(drawn$log_evidence - log), 4.5 * drawn$log_evidence_se + 1e-6)
}
tilted <- function(total, ...) sample_given_sum(independent(...), total, 4000, "tilted")

test_that("the core's log densities are R's, at any size", {
  for (size in 10^c(-3, 0, 1.5, 4, 9, 14)) {
    x <- ceiling(size)
    ours <- function(family, a, b, at) core_log_density(family, a, b, at)
    expect_equal(ours("pois", size, 0, x), dpois(x, size, log = TRUE))
    expect_equal(ours("binom", 3 * x, 1 / 3, x), dbinom(x, 3 * x, 1 / 3, log = TRUE))
    expect_equal(ours("nbinom", size, 1, x), dnbinom(x, size, 0.5, log = TRUE))
    expect_equal(ours("gamma", size, 2, size / 2), dgamma(size / 2, size, 2, log = TRUE))
    expect_equal(ours("beta", size, 3 * size, 0.25), dbeta(0.25, size, 3 * size, log = TRUE))
    expect_equal(ours("t", size, 0, 2), dt(2, size, log = TRUE))
  }
})

test_that("extreme parameters keep their evidence", {
  set.seed(1)
  expect_evidence(tilted(8, "nbinom", size = 1e20, mu = c(3, 5)), dpois(8, 8, log = TRUE))
  expect_evidence(
    sample_given_sum(independent("nbinom", 2, size = 1e30, mu = 4), 8, 10), dpois(8, 8, log = TRUE)
  )
  expect_evidence(tilted(2, "t", 3, df = 1e16), dnorm(2, 0, sqrt(3), log = TRUE))
  expect_evidence(tilted(3e14, "pois", lambda = 1:2 * 1e14), dpois(3e14, 3e14, log = TRUE))
  expect_warning(tilted(2e17, "norm", 2, mean = 1e17), "rounding error")
})

test_that("mass piled at an end is followed, or flagged", {
  set.seed(2)
  for (k in c(2, 40)) {
    expect_evidence(tilted(1, "gamma", k, shape = 0.001), dgamma(1, k / 1000, log = TRUE))
  }
  expect_evidence(
    tilted(1, list(d = dgamma, q = qgamma), 2, shape = 0.001), dgamma(1, 0.002, log = TRUE)
  )
  # Below 1, a sum of Beta(b, 1) variables has a power law.
  expect_evidence(tilted(9.5, "beta", 10, shape1 = 1, shape2 = 0.1), 10 * lgamma(1.1))
  expect_warning(tilted(1, "beta", 3, shape1 = 0.01, shape2 = 0.01), "infinite")
  expect_warning(
    sample_given_sum(independent("gamma", 3, shape = 0.001), 1, 1000, "dysc"), "piles up"
  )
})

test_that("a mode in which an unlikely variable takes the total is not missed", {
  set.seed(3)
  priors <- c(independent("norm", 1), independent("gamma", shape = 1e-4))
  beyond <- integrate(
    function(x) (dnorm(6 - x) - dnorm(6)) * dgamma(x, 1e-4), 0, 40, abs.tol = 0
  )$value
  expect_evidence(sample_given_sum(priors, 6, 1e4), log(dnorm(6) + beyond))
})

test_that("a value that zero counts give mass to is found, however rare they are", {
  set.seed(4)
  priors <- c(independent("pois", lambda = c(60, 12)), independent("norm", 2))
  expect_evidence(sample_given(priors, ~ x1 * x3, 0, 2000), -60)
  expect_evidence(sample_given(priors, ~ x1 * x3 + x2 * x4, 0, 2000), -72)
  expect_evidence(sample_given(priors, ~ x1 * x3 + x2, 5, 2000), dpois(5, 12, log = TRUE) - 60)
  expect_evidence(
    sample_given(priors, ~ x2 * x3, 1, 2000), log(sum(dpois(1:99, 12) * dnorm(1 / 1:99) / 1:99))
  )
})

test_that("counts in the billions have their law", {
  set.seed(5)
  n <- 2e4
  expect_normal <- function(priors, total, mean, variance) {
    z <- (sample_given_sum(priors, total, n)$values[, 1] - mean) / sqrt(variance)
    expect_lt(abs(mean(z)), 4.5 / sqrt(n))
    expect_lt(abs(var(z) - 1), 4.5 * sqrt(2 / n))
  }
  expect_normal(independent("pois", lambda = c(1, 1)), 2e9, 1e9, 5e8)
  expect_normal(independent("binom", 2, size = 3e9, prob = 0.5), 3e9, 1.5e9, 3.75e8)
  expect_normal(independent("nbinom", 2, size = 1e14, prob = 0.5), 2e14, 1e14, 1e14)
  few <- sample_given_sum(independent("binom", size = c(3, 3e9), prob = 0.5), 1e9, n)
  expect_law(few$values[, 1] + 1, few, dhyper(0:3, 3, 3e9, 1e9))
})
