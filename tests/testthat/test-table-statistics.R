for (lanes in lane_levels) {
  test_that(paste("each statistic follows its formula, at small and huge counts:", lanes), {
    for (x in list(diag(3) + 0:8, hair_eye * 1000, matrix(1e8 + c(1e4, 0, 0, 2e4), 2))) {
      fit <- outer(rowSums(x), colSums(x)) / sum(x)
      value <- function(name) {
        unname(exact_test(x, statistic = name, draws = 32, control = list(lanes = lanes))$statistic)
      }
      for (name in c("pearson", "deviance", "freeman_tukey", "cressie_read")) {
        expect_equal(value(name), reference_statistic(name, matrix(x), fit), tolerance = 1e-6)
      }
      expect_equal(value("linear"), sum(x * row(x) * col(x)))
      expect_equal(
        value("probability"), 2 * sum(dgamma(fit, fit + 1, log = TRUE) - dpois(x, fit, log = TRUE))
      )
    }
  })
}

test_that("each statistic gives its enumerated p-value, ties included", {
  for (seed in 1:10) {
    problem <- random_problem(seed)
    for (name in c("pearson", "deviance", "freeman_tukey", "cressie_read", "probability")) {
      result <- exact_test(problem$fiber, statistic = name, method = "sis", draws = 2e4)
      expect_p_value(result, reference_p_value(problem, name))
    }
  }
})

test_that("a linear statistic and an R function give Fisher's one-sided tests", {
  set.seed(1)
  x <- matrix(c(7, 3, 4, 9), 2, dimnames = list(c("a", "b"), NULL))
  for (statistic in list("linear", function(u) u["a", 1])) {
    run <- function(side) {
      exact_test(x, statistic = statistic, method = "direct", draws = 2e4, alternative = side)
    }
    expect_p_value(run("greater"), fisher.test(x, alternative = "greater")$p.value)
    expect_p_value(run("less"), fisher.test(x, alternative = "less")$p.value)
    expect_p_value(run("two.sided"), 2 * fisher.test(x, alternative = "greater")$p.value)
  }
})

test_that("`expected` and `scores` enter the statistic", {
  result <- exact_test(diag(2) * 4, expected = matrix(1, 2, 2), draws = 16)
  expect_equal(unname(result$statistic), 20)
  expect_identical(result$p.value.asymptotic, NA_real_)
  scored <- exact_test(diag(2) * 4, statistic = "linear", scores = list(c(0, 2), c(1, 5)))
  expect_equal(unname(scored$statistic), 40)
  expect_error(exact_test(diag(2), expected = diag(2)), "`expected` must be positive")
  expect_error(exact_test(diag(2), scores = diag(2)), "only")
})

test_that("an R statistic may keep its tables, and its failures come through", {
  set.seed(2)
  kept <- new.env()
  keep <- function(u) length(kept$tables <- c(kept$tables, list(u)))
  exact_test(hair_eye, statistic = keep, method = "direct", draws = 40)
  expect_length(unique(kept$tables), length(kept$tables))
  expect_gt(length(kept$tables), 20)
  fails_later <- function(u) if (all(u == hair_eye)) 0 else stop("my own error")
  expect_error(exact_test(hair_eye, statistic = fails_later), "my own error")
  expect_error(exact_test(hair_eye, statistic = function(u) NA), "one number")
  expect_error(exact_test(hair_eye, statistic = range), "one number")
})
