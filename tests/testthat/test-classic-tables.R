test_that("exact_chisq() has chisq.test()'s statistic, and a binomial p-value for two cells", {
  x <- table(mtcars$cyl, mtcars$am)
  expect_equal(exact_chisq(x)$statistic, suppressWarnings(chisq.test(x))$statistic)
  p <- sum(dbinom(c(0:1, 9:20), 20, 0.25))
  expect_equal(exact_chisq(c(9, 11), p = c(0.25, 0.75))$p.value, p)
  expect_equal(exact_chisq(rbind(c(9, 0, 11)), p = c(1, 0, 3), rescale.p = TRUE)$p.value, p)
  expect_error(exact_chisq(c(9, 11), p = c(1, 3)), "rescale.p")
  expect_error(exact_chisq(x, p = rep(1 / 6, 6)), "vector")
})

test_that("Bowker's test sums over independent binomials", {
  x <- rbind(c(5, 3, 0), c(1, 8, 4), c(2, 1, 6))
  pairs <- c(4, 2, 5)
  all <- t(expand.grid(0:4, 0:2, 0:5))
  extreme <- colSums((2 * all - pairs)^2 / pairs) >= mcnemar.test(x)$statistic - 1e-9
  chances <- apply(dbinom(all, pairs, 0.5), 2, prod)
  expect_equal(exact_mcnemar(x)$p.value, sum(chances[extreme]))
})

test_that("the generalised statistic is base R's, and strata of under two cases add nothing", {
  set.seed(1)
  x <- array(rpois(18, 2), c(3, 3, 2))
  result <- exact_mantelhaen(x)
  expect_equal(unname(result$statistic), unname(mantelhaen.test(x)$statistic))
  padded <- array(c(x, numeric(9), 1, numeric(8)), c(3, 3, 4))
  expect_equal(exact_mantelhaen(padded)$p.value, result$p.value)
  sampled <- exact_mantelhaen(x, method = "direct", draws = 4e4)
  expect_lt(abs(sampled$p.value - result$p.value), 4.5 * sampled$p.value.se)
})

test_that("midranks give the tests of Kruskal and Wallis, and of Wilcoxon", {
  ranked <- list(NULL, "midranks")
  expect_equal(
    unname(exact_mantelhaen(mtcars$gear, mtcars$carb, scores = ranked)$statistic),
    unname(kruskal.test(mtcars$carb, mtcars$gear)$statistic)
  )
  values <- c(1, 4, 2, 9, 3, 8, 7, 11, 12, 6, 10)
  group <- rep(1:2, 5:6)
  expect_equal(
    exact_mantelhaen(group, values, scores = ranked)$p.value, wilcox.test(values ~ group)$p.value
  )
})

test_that("exact_trend() matches a plain listing, for any shift or scale of the scores", {
  events <- c(0, 1, 3, 2)
  trials <- c(5, 4, 6, 3)
  dose <- c(0, 1, 2, 5)
  listed <- plain_responses(events, trials, matrix(1, 4))
  t <- c(listed$changes %*% dose)
  chances <- proportions(exp(listed$log_weights))
  mean <- sum(t * chances)
  x <- rbind(trials - events, events)
  for (scores in list(dose, dose + 2015, dose / 10, dose * pi + sqrt(2), dose + 1e9)) {
    expect_equal(exact_trend(x, scores)$p.value, sum(chances[abs(t - mean) >= abs(mean) - 1e-9]))
    expect_equal(exact_trend(x, scores, "greater")$p.value, sum(chances[t >= 0]))
    expect_equal(exact_trend(x, scores, "less")$p.value, sum(chances[t <= 0]))
  }
  expect_equal(exact_trend(events, trials, dose)$p.value, exact_trend(x, dose)$p.value)
  expect_equal(exact_trend(events, n = trials, score = dose)$p.value, exact_trend(x, dose)$p.value)
  expect_error(exact_trend(diag(3)), "two levels")
  expect_error(exact_trend(x, 1:3), "4 levels")
  expect_error(exact_trend(trials, events), "exceed")
})

test_that("exact_hardy_weinberg() reads every form of the genotypes", {
  mixed <- seq(0, 10, 2)
  chances <- proportions(
    2^mixed / factorial(mixed) / factorial((10 - mixed) / 2) / factorial((22 - mixed) / 2)
  )
  p <- sum(chances[chances <= chances[2] * (1 + 1e-7)])
  forms <- list(
    c(10, 2, 4), c(BB = 4, AA = 10, AB = 2), c(major = 10, mixed = 2, minor = 4),
    c(n0 = 10, n1 = 2, n2 = 4), rbind(c(10, 2), c(0, 4)),
    rep(c("A|A", "A|G", "G|A", "G|G"), c(10, 1, 1, 4)),
    factor(rep(c("101/101", "101/97", "97/97", NA, "./."), c(10, 2, 4, 1, 1))),
    rep(c("AA", "Aa", "aa"), c(10, 2, 4))
  )
  for (x in forms) expect_equal(suppressMessages(exact_hardy_weinberg(x))$p.value, p)
  expect_equal(exact_hardy_weinberg(rep("A/A", 5))$p.value, 1)
  expect_error(exact_hardy_weinberg(c(0, 1, 2, 1, 0)), "tabulate")
})

test_that("missing genotypes are dropped from a table of counts, as they are from the calls", {
  expected <- exact_hardy_weinberg(c(9, 2, 4))$p.value
  for (blank in c(NA, "./.", "")) {
    calls <- rep(c("A/A", "A/G", "G/G", blank), c(9, 2, 4, 3))
    counts <- table(calls, useNA = "ifany")
    for (x in list(calls, addNA(factor(calls), TRUE), counts, c(counts))) {
      expect_message(result <- exact_hardy_weinberg(x), "Dropped 3 .*missing")
      expect_equal(result$p.value, expected)
    }
    markers <- suppressMessages(exact_each(rbind(c(counts), c(counts)), exact_hardy_weinberg))
    expect_equal(markers$p.value, rep(expected, 2))
  }
  unnamed <- stats::setNames(c(9, 2, 4), c("AA", NA, NA))
  expect_equal(exact_hardy_weinberg(unnamed)$p.value, expected)
})
