test_that("a test prints its error beside the chi-square approximation", {
  set.seed(1)
  result <- exact_test(UCBAdmissions, ~ .^2, method = "sis")
  expect_s3_class(result, "htest")
  expect_output(print(result), "X-squared = 18.824, df = 5, p-value = 0.00.*Monte Carlo error")
  expect_output(print(result), "chi-square approximation: p-value = 0.002072")
  expect_output(print(summary(result)), "Of 24 cells, 0 are fitted as 0.*Pareto shape")
  expect_identical(diagnostics(result)$ess, result$ess)
})

test_that("summaries give the conditional moments", {
  set.seed(2)
  law <- null_distribution(hair_eye, method = "direct")
  moments <- summary(law)["conditional", ]
  expect_lt(abs(moments[["mean"]] - 9 * 592 / 591), 4.5 * moments[["sd"]] / sqrt(law$draws))
  expect_output(print(law), "chi-square +9")
  drawn <- sample_tables(hair_eye, 1e4, method = "sis")
  z <- with(summary(drawn), (mean - expected_counts(hair_eye)) / sd * sqrt(drawn$ess))
  expect_lt(max(abs(z)), 4.5)
  expect_identical(dimnames(drawn$tables)[1:2], dimnames(hair_eye))
})

test_that("plots take in the observed value, and leave the seed alone", {
  set.seed(3)
  pdf(NULL)
  on.exit(dev.off())
  for (x in list(diag(3) * 2, matrix(3), table(mtcars$cyl, mtcars$gear))) {
    result <- exact_test(x)
    seed <- .Random.seed
    plot(result, main = "A title")
    expect_equal(findInterval(result$statistic, par("usr")[1:2]), 1)
    expect_identical(.Random.seed, seed)
  }
})

test_that("a plot keeps every value of a short law, and marks the tail that was tested", {
  x <- matrix(c(3, 1, 1, 3), 2)
  law <- null_distribution(x, statistic = "linear", scores = c(0.1, 0, 0, 0))
  expect_equal(exactable:::span_of(law), c(0, 0.4))
  for (side in c("greater", "less")) {
    expect_equal(
      sum(law$probabilities[exactable:::tail_of(law, side)]),
      fisher.test(x, alternative = side)$p.value
    )
  }
  expect_identical(exactable:::tail_of(law, "two.sided"), 0:4 >= 3)
})

test_that("whole numbers are grouped as format() groups them", {
  for (x in list(0, 999L, 1000L, 4526, 1e5, 1000001, 2^31, 1e15 - 1, 1234.5)) {
    expect_identical(with_commas(x), format(x, big.mark = ",", scientific = FALSE))
  }
})
