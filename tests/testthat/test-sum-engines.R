expect_mean <- function(values, drawn, reference, least_share = 0.1) {
  weights <- weights_of(drawn)
  expect_gte(1 / sum(weights^2), least_share * length(weights))
  estimate <- sum(weights * values)
  se <- sqrt(sum((weights * (values - estimate))^2))
  expect_lte(abs(estimate - reference), 4.5 * se + 1e-9 * abs(reference))
}
expect_evidence <- function(drawn, reference) {
  expect_lte(abs(drawn$log_evidence - reference), 4.5 * drawn$log_evidence_se + 1e-6)
}

test_that("every engine gives the enumerated law of counts", {
  set.seed(1)
  cases <- list(
    list(independent("pois", lambda = 1:3), function(x) dpois(x, 1:3)),
    list(independent("binom", size = 2:4, prob = 0.3), function(x) dbinom(x, 2:4, 0.3)),
    list(independent("binom", size = 3, prob = 1:3 / 4), function(x) dbinom(x, 3, 1:3 / 4)),
    list(independent("nbinom", size = 1:3 / 2, prob = 0.4), function(x) dnbinom(x, 1:3 / 2, 0.4)),
    list(independent("nbinom", size = 2, mu = 1:3), function(x) dnbinom(x, 2, mu = 1:3)),
    list(
      c(independent("geom", 2, prob = 0.3), independent("pois", lambda = 2)),
      function(x) c(dgeom(x[1:2], 0.3), dpois(x[3], 2))
    )
  )
  all <- enumerate(matrix(1, 1, 3), 5)
  for (case in cases) {
    masses <- apply(all, 2, function(x) prod(case[[2]](x)))
    for (method in c("exact", "tilted", "dysc", "unscaled")) {
      drawn <- sample_given_sum(case[[1]], 5, 5000, method)
      expect_law(match(drawn$values %*% 6^(1:3), 6^(1:3) %*% all), drawn, proportions(masses))
      expect_evidence(drawn, log(sum(masses)))
      expect_identical(drawn$exact, method == "exact")
    }
  }
})

test_that("each continuous family agrees with quadrature", {
  set.seed(2)
  families <- list(
    exp = list(rate = 2), gamma = list(shape = 0.6, scale = 2), lnorm = list(sdlog = 1.5),
    weibull = list(shape = 0.7), unif = list(min = -1, max = 2), t = list(df = 2),
    beta = list(shape1 = 0.7, shape2 = 2), norm = list(mean = 1, sd = 3)
  )
  for (family in names(families)) {
    priors <- c(
      do.call(independent, c(family, families[[family]])), independent("gamma", shape = 3)
    )
    least <- do.call(paste0("q", family), c(0, families[[family]]))
    most <- do.call(paste0("q", family), c(1, families[[family]]))
    for (total in c(0.4, 12)) {
      density <- function(x) do.call(paste0("d", family), c(list(x), families[[family]]))
      joint <- function(x) density(x) * dgamma(total - x, 3)
      integral <- function(f) integrate(f, max(least, -60), min(most, total), rel.tol = 1e-9)$value
      drawn <- sample_given_sum(priors, total, 1e4, "tilted")
      expect_equal(rowSums(drawn$values), rep(total, 1e4))
      expect_evidence(drawn, log(integral(joint)))
      expect_mean(drawn$values[, 1], drawn, integral(function(x) x * joint(x)) / integral(joint))
    }
  }
})

test_that("closed forms, tilting and dynamic scaling agree on gamma and normal variables", {
  set.seed(3)
  for (method in c("exact", "tilted", "dysc")) {
    drawn <- sample_given_sum(independent("gamma", shape = c(0.5, 2, 3), rate = 2), 7, 1e4, method)
    expect_mean(drawn$values[, 1]^2, drawn, 49 * 0.5 * 1.5 / (5.5 * 6.5))
    expect_evidence(drawn, dgamma(7, 5.5, 2, log = TRUE))
  }
  for (method in c("exact", "tilted")) {
    drawn <- sample_given_sum(independent("norm", mean = 0:2, sd = 1:3), -11, 1e4, method)
    expect_mean((drawn$values[, 3] + 7)^2, drawn, 9 * 5 / 14)
    expect_evidence(drawn, dnorm(-11, 3, sqrt(14), log = TRUE))
  }
})

test_that("tilted weights stay healthy for many variables and extreme totals", {
  set.seed(4)
  run <- function(priors, total, n = 300) {
    drawn <- sample_given_sum(priors, total, n, "tilted")
    expect_gt(drawn$ess, 0.3 * n)
    drawn
  }
  for (total in c(1e-3, 6000, 1e8)) {
    expect_evidence(
      run(independent("gamma", 3000, shape = 2), total), dgamma(total, 6000, log = TRUE)
    )
  }
  expect_evidence(run(independent("pois", 3000, lambda = 1), 3), dpois(3, 3000, log = TRUE))
  expect_evidence(
    run(independent("norm", mean = 1e4 * 1:5), 0), dnorm(0, 15e4, sqrt(5), log = TRUE)
  )
  means <- rnorm(1500)
  expect_evidence(
    run(independent("norm", mean = means), 900, 200),
    dnorm(900, sum(means), sqrt(1500), log = TRUE)
  )
  # A sum of Cauchy variables is Cauchy, and far out one of them takes nearly all.
  expect_evidence(run(independent("t", 50, df = 1), -1e5), dcauchy(-1e5, 0, 50, log = TRUE))
})

test_that("a family of one's own works, for counts too", {
  set.seed(5)
  normal <- sample_given_sum(independent(list(d = dnorm, q = qnorm), 4, sd = 2), 9, 1000)
  expect_evidence(normal, dnorm(9, 0, 4, log = TRUE))
  poisson <- list(d = dpois, q = qpois, discrete = TRUE)
  counts <- sample_given_sum(independent(poisson, lambda = 1:3), 9, 1000)
  expect_evidence(counts, dpois(9, 6, log = TRUE))
  expect_mean(counts$values[, 3], counts, 4.5)
  failing <- list(d = function(x, log) stop("my own error"), q = qnorm)
  expect_error(sample_given_sum(independent(failing, 2), 1, 10), "my own error")
})

test_that("weighted sums, products and quotients have their Jacobians", {
  set.seed(6)
  normals <- independent("norm", 4, mean = 1)
  drawn <- sample_given(normals, ~ 2 * x1 - x2 / 4 + 1 - x4, 3, 1e4)
  expect_equal(c(drawn$values %*% c(2, -0.25, 0, -1)), rep(2, 1e4))
  expect_evidence(drawn, dnorm(3, 1.75, sqrt(5 + 1 / 16), log = TRUE))
  expect_mean(drawn$values[, 3]^2, drawn, 2)
  drawn <- sample_given(independent("lnorm", 3), ~ 2 * x1 * x2 / x3, 500, 1e4)
  expect_evidence(drawn, dlnorm(500, log(2), sqrt(3), log = TRUE))
  expect_mean(log(drawn$values[, 3]), drawn, -log(250) / 3)
  expect_evidence(sample_given(independent("norm", 2), ~ x1 / x2, 2, 1e4), dcauchy(2, log = TRUE))
  skellam <- log(sum(dpois(2:60, 3) * dpois(0:58, 3)))
  expect_evidence(sample_given(independent("pois", 2, lambda = 3), ~ x1 - x2, 2, 1e4), skellam)
})

test_that("a general tree agrees with quadrature, and with enumeration for counts", {
  set.seed(7)
  drawn <- sample_given(independent("gamma", shape = c(2, 1, 2)), ~ x1 * (x2 + x3), 4, 2e4)
  joint <- function(x) dgamma(x, 2) * dgamma(4 / x, 3) / x
  evidence <- integrate(joint, 0, Inf)$value
  expect_evidence(drawn, log(evidence))
  expect_mean(
    drawn$values[, 1], drawn, integrate(function(x) x * joint(x), 0, Inf)$value / evidence
  )

  all <- expand.grid(x1 = 0:15, x2 = 0:15, x3 = 0:1, x4 = 0:1)
  masses <- dpois(all$x1, 1) * dpois(all$x2, 1) / 4
  priors <- c(independent("pois", 2, lambda = 1), independent("binom", 2, size = 1, prob = 0.5))
  for (constraint in c(~ x1 * x2 + x3, ~ 2 * x1 + x2 - (x3 & !x4), ~ x1 * (x2 + x3))) {
    for (value in c(0, 2)) {
      holds <- eval(constraint[[2]], all) == value
      drawn <- sample_given(priors, constraint, value, 5000)
      expect_evidence(drawn, log(sum(masses[holds])))
      expect_mean(drawn$values[, 2], drawn, weighted.mean(all$x2[holds], masses[holds]))
    }
  }
})

test_that("logical expressions are sampled exactly", {
  set.seed(8)
  chances <- c(0.01, 0.2, 0.6, 0.9)
  all <- expand.grid(x1 = 0:1, x2 = 0:1, x3 = 0:1, x4 = 0:1)
  constraint <- ~ xor(x3 | x1, x2 & !x4)
  masses <- apply(all, 1, function(x) prod(dbinom(x, 1, chances))) * eval(constraint[[2]], all)
  drawn <- sample_given(independent("binom", size = 1, prob = chances), constraint, TRUE, 1e4)
  expect_law(drawn$values %*% 2^(0:3) + 1, drawn, proportions(masses))
  expect_equal(drawn$log_evidence, log(sum(masses)))
})

test_that("resampling keeps the law of values, tables and permutations", {
  set.seed(9)
  drawn <- sample_given_sum(independent("exp", 3), 1, 2e4, "unscaled")
  equal <- resample(drawn)
  expect_true(all(equal$log_weights == 0))
  expect_lt(abs(mean(equal$values[, 1]) - 1 / 3), 4.5 * sqrt(2 / 18 / drawn$ess))
  expect_lt(abs(summary(drawn)["x1", "50%"] - qbeta(0.5, 1, 2)), 0.02)
  tables <- resample(sample_tables(UCBAdmissions, 100, ~ .^2, "sis"), 7)$tables
  expect_equal(apply(tables, 3:4, sum)[, 7], apply(UCBAdmissions, 3, sum))
  expect_identical(
    dim(resample(sample_permutations(diag(3) + 1, 50, "sis"), 9)$permutations), c(9L, 3L)
  )
  pdf(NULL)
  on.exit(dev.off())
  plot(drawn, variable = 2)
  expect_lt(par("usr")[2], 1.2)
})

test_that("a seed fixes the draws for any number of threads, and priors are plain data", {
  run <- function(priors, threads) {
    set.seed(10)
    sample_given_sum(priors, 40, 3000, threads = threads)
  }
  priors <- c(independent("lnorm", 6), independent("pois", 2, lambda = 3))
  expect_identical(run(priors, 1), run(unserialize(serialize(priors, NULL)), 3))
})

test_that("bad priors, totals and constraints are refused by cause", {
  coins <- independent("binom", 3, size = 2, prob = 0.5)
  expect_error(sample_given_sum(coins, 7, 10), "impossible.*between 0 and 6")
  expect_error(sample_given_sum(coins, 2.5, 10), "whole")
  expect_error(sample_given_sum(independent("lnorm", 2), 0, 10), "impossible")
  expect_error(sample_given_sum(independent("lnorm", 2), 1, 10, "exact"), "tilted")
  expect_error(sample_given_sum(independent("norm", 2), 1, 10, "dysc"), "tilted")
  expect_error(sample_given_sum(coins, NA, 10), "`total`")
  expect_error(independent("poisson", 2), "\"pois\"")
  expect_error(independent("pois", 2, lamda = 1), "Did you mean `lambda`")
  expect_error(independent("pois", 2), "`lambda` is needed")
  expect_error(independent("norm", sd = c(1, -1)), "sd[2] is -1", fixed = TRUE)
  expect_error(independent("gamma", shape = 1, rate = 1, scale = 1), "not both")
  expect_error(independent("norm", 3, mean = 1:2), "2 values")
  expect_error(sample_given(coins, ~ x1 + x1, 1, 10), "twice")
  expect_error(sample_given(coins, ~ exp(x1), 1, 10), "exp(x1)", fixed = TRUE)
  expect_error(sample_given(coins, ~ x1 + x4, 1, 10), "x1 to x3")
  expect_error(sample_given(coins, ~ x1 & x2, 1, 10), "0/1")
  expect_error(sample_given(coins, ~ x1 * x2, 3, 10), "impossible")
  expect_error(sample_given(independent("lnorm", 2), ~ x1 * x2, -1, 10), "impossible")
})

test_that("long runs of one prior give the exact evidence and law at every vector width", {
  set.seed(21)
  for (lanes in lane_levels) {
    for (shape in c(0.4, 3)) {
      drawn <- sample_given_sum(
        independent("gamma", 2000, shape = shape), 150, 1500, "tilted",
        control = list(lanes = lanes)
      )
      error <- drawn$log_evidence - dgamma(150, 2000 * shape, log = TRUE)
      expect_lt(abs(error), 4.5 * drawn$log_evidence_se)
      # The last variable belongs to the ending that is drawn several times.
      for (variable in c(1, 1990, 2000)) {
        share <- pbeta(drawn$values[, variable] / 150, shape, 1999 * shape)
        expect_law(ceiling(5 * share), drawn, rep(0.2, 5))
      }
    }
  }
})
