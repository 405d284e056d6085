test_that("exact_fisher() gives fisher.test()'s p-values, and limits that solve their equations", {
  set.seed(1)
  for (i in seq_len(repeats(60))) {
    x <- matrix(rpois(4, 10^runif(4, -0.5, 3)), 2)
    side <- sample(c("two.sided", "less", "greater"), 1)
    or <- sample(c(1, 1, 0.2, 0), 1)
    reference <- fisher.test(x, or = or, alternative = side, conf.int = FALSE)$p.value
    p <- exact_fisher(x, or = or, alternative = side)$p.value
    expect_equal((p + 1e-280) / (reference + 1e-280), 1)
    limits <- exact_fisher(x)$conf.int
    for (end in which(is.finite(log(limits)))) {
      tail <- fisher.test(x, or = limits[end], alternative = c("g", "l")[end], conf.int = FALSE)
      expect_equal(tail$p.value, 0.025, tolerance = 1e-6)
    }
  }
})

test_that("each two-sided test rejects just outside its interval, and not just inside", {
  set.seed(2)
  for (i in seq_len(repeats(60))) {
    x <- matrix(rpois(4, 10^runif(4, 0, 2.5)), 2)
    tsmethod <- c("minlike", "central", "blaker")[i %% 3 + 1]
    level <- sample(c(0.5, 0.95, 0.999), 1)
    limits <- exact_fisher(x, tsmethod = tsmethod, conf.level = level)$conf.int
    p_at <- function(or) exact_fisher(x, or = or, tsmethod = tsmethod)$p.value
    for (end in which(is.finite(log(limits)))) {
      outwards <- c(-1, 1)[end]
      expect_gt(p_at(limits[end] * exp(-1e-9 * outwards)), 1 - level)
      beyond <- limits[end] * exp(outwards * c(1e-8, 1:10 / 50))
      expect_lte(max(vapply(beyond, p_at, 0)), 1 - level)
    }
  }
})

test_that("huge and lopsided tables get Woolf's limits, and empty margins say nothing", {
  x <- matrix(c(4e8, 1e7, 2e6, 3e8), 2)
  woolf <- log(x[1] * x[4] / x[2] / x[3]) + c(-1, 1) * qnorm(0.975) * sqrt(sum(1 / x))
  expect_equal(log(c(exact_fisher(x)$conf.int)), woolf, tolerance = 1e-6)
  empty <- exact_fisher(matrix(c(0, 3, 0, 4), 2))
  expect_equal(unname(c(empty$p.value, empty$estimate, empty$conf.int)), c(1, NaN, 0, Inf))
})

test_that("the mid-p value counts the observed table by half", {
  x <- matrix(c(7, 2, 3, 8), 2)
  expect_equal(
    exact_fisher(x, midp = TRUE)$p.value, 2 * sum(dhyper(7:9, 9, 11, 10) * c(0.5, 1, 1))
  )
  expect_error(exact_fisher(x, midp = TRUE, tsmethod = "blaker"), "central")
})

test_that("exact_mantelhaen() is mantelhaen.test(exact = TRUE), and a stratified regression", {
  set.seed(3)
  for (i in seq_len(repeats(15))) {
    x <- array(1 + rpois(20, 10^runif(20, -0.5, 1.7)), c(2, 2, 5))
    ours <- exact_mantelhaen(x)
    theirs <- mantelhaen.test(x, exact = TRUE)
    expect_equal(ours$p.value / theirs$p.value, 1)
    expect_equal(ours$statistic, theirs$statistic)
    data <- data.frame(yes = c(x[, 1, ]), no = c(x[, 2, ]), first = 1:0, set = rep(1:5, each = 2))
    fit <- exact_glm(cbind(yes, no) ~ first, binomial, data, strata = ~set)
    expect_equal(log(c(ours$conf.int)), c(confint(fit)), tolerance = 1e-7)
  }
})

test_that("exact_mcnemar() is the binomial test of the pairs that disagree", {
  for (counts in list(c(13, 7), c(0, 9), c(40000, 900))) {
    result <- exact_mcnemar(matrix(c(5, counts[2], counts[1], 8), 2), correct = FALSE)
    reference <- binom.test(counts)
    expect_equal(result$p.value, reference$p.value)
    expect_equal(plogis(log(c(result$conf.int))), c(reference$conf.int))
  }
  # The second rater never says "a", and lists the levels in another order.
  first <- rep(c("a", "b"), c(6, 2))
  expect_equal(exact_mcnemar(first, factor(rep("b", 8), c("b", "a")))$p.value, 2 / 2^6)
})

test_that("the namesakes' arguments work, and others are refused or noted", {
  result <- exact_fisher(mtcars$cyl, mtcars$gear, workspace = 2e5, B = 9, control = list(mult = 30))
  expect_equal(result$p.value, fisher.test(mtcars$cyl, mtcars$gear)$p.value)
  expect_equal(result$data.name, "mtcars$cyl and mtcars$gear")
  expect_message(exact_fisher(mtcars$cyl, mtcars$gear, alternative = "less"), "Ignored")
  expect_null(exact_fisher(diag(2), conf.int = FALSE)$conf.int)
  expect_equal(exact_fisher(diag(2) * 4, alt = "g")$p.value, 1 / 70)
  expect_named(tidy(exact_fisher(diag(2)))[1:4], c("estimate", "p.value", "conf.low", "conf.high"))
  expect_output(print(exact_fisher(diag(2))), "95 percent confidence interval")
  expect_error(exact_fisher(diag(2), conf.levle = 0.9), "conf.level")
  expect_error(exact_fisher(diag(2), "less"), "needs its name")
  expect_error(exact_fisher(UCBAdmissions), "2 dimensions")
  expect_error(exact_fisher(diag(2) / 2), "whole counts")
})
