test_that("a seed fixes every result for any number of threads", {
  quick <- list(effort = 0.01)
  for (model in list(~ Hair * Eye + Sex, ~ .^2)) {
    run <- function(seed, threads) {
      set.seed(seed)
      list(
        exact_test(
          HairEyeColor, model, threads = threads, control = quick
        )[c("p.value", "diagnostics")],
        null_distribution(HairEyeColor, model, draws = 10007, threads = threads, control = quick),
        sample_tables(HairEyeColor, 5003, model, threads = threads, control = quick)
      )
    }
    expect_identical(run(1, 2), run(1, 1))
    expect_identical(run(1, 7), run(1, 1))
    expect_false(identical(run(2, 1), run(1, 1)))
  }
})

test_that("sampling stops at the target error, or at the budget", {
  set.seed(1)
  run <- function(...) exact_test(HairEyeColor, ~ .^2, method = "sis", control = list(...))
  expect_true(findInterval(run()$p.value.se, c(0.00095, 0.001)) == 1)
  expect_true(findInterval(run(target_se = 0.004)$p.value.se, c(0.0035, 0.004)) == 1)
  expect_lt(run(effort = 1e-5)$draws, 5000)
  expect_equal(exact_test(hair_eye, method = "direct", draws = 12345)$draws, 12345)
})

test_that("a simulated p-value and its error are never 0", {
  set.seed(2)
  for (method in c("direct", "sis")) {
    result <- exact_test(hair_eye, method = method, draws = 999)
    expect_equal(result$p.value, 1 / 1000)
    expect_gt(result$p.value.se, 0)
    expect_gt(exact_test(matrix(50, 3, 3), method = method, draws = 99)$p.value.se, 0)
  }
})

test_that("a null distribution joins ties", {
  set.seed(3)
  law <- null_distribution(array(1, c(2, 3, 3)), ~ .^2, method = "sis")
  expect_equal(law$values, c(0, 8, 12))
  expect_lt(max(abs(law$probabilities - c(16, 18, 3) / 37)), 4.5 * 0.001)
  expect_equal(unname(quantile(law, c(0, 0.4, 0.5, 0.95, 1))), c(0, 0, 8, 12, 12))
})

test_that("pooling many values keeps the law", {
  set.seed(4)
  law <- null_distribution(hair_eye * 1e4, method = "direct", draws = 6e5)
  expect_true(law$pooled)
  expect_lte(length(law$values), 2^17)
  expect_false(is.unsorted(law$values, strictly = TRUE))
  probs <- c(0.01, 0.5, 0.95, 0.999)
  z <- (pchisq(quantile(law, probs), 9) - probs) / sqrt(probs * (1 - probs) / 6e5)
  expect_lt(max(abs(z)), 4.5)
})

test_that("a time limit stops a long run", {
  on.exit(setTimeLimit())
  expect_error(
    {
      setTimeLimit(elapsed = 0.2, transient = TRUE)
      exact_test(HairEyeColor, ~ .^2, method = "sis", draws = 1e14)
    },
    "time limit"
  )
})

test_that("fibers and results are plain data", {
  set.seed(5)
  problem <- fiber(occupationalStatus, quasi_symmetry())
  result <- exact_test(problem, draws = 1000)
  set.seed(5)
  problem <- unserialize(serialize(problem, NULL))
  expect_identical(exact_test(problem, draws = 1000), unserialize(serialize(result, NULL)))
})
