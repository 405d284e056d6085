digits_of <- function(x) count_tables(x, method = "exact")$digits

test_that("small cells stay possible beside a large margin", {
  zeros <- row(diag(3)) < 3 & col(diag(3)) == 3
  for (large in c(3e4, 2e9)) {
    expect_equal(
      digits_of(fiber_from_margins(c(large + 3, 6, 5), c(large + 2, 7, 5), zeros = zeros)), "7"
    )
    expect_equal(digits_of(fiber_from_matrix(rbind(1, c(1, 2, 5, 10)), c(large, large + 9))), "4")
    expect_equal(digits_of(fiber_from_matrix(rbind(1, c(1, 2, 5, 10)), c(large, large - 1))), "0")
  }
})

test_that("a covariate of wide range leaves the degrees of freedom that it should", {
  marker <- c(0, 1, 1, 2, 3, 4, 5, 3e5, 3e5 + 2)
  y <- c(0, 1, 0, 0, 1, 0, 1, 1, 1)
  result <- quietly(exact_test(glm(y ~ marker, binomial), statistic = "deviance"))
  expect_equal(result$parameter, c(df = 6))
  expect_true(all(result$expected > 0))
})

test_that("separation, complete or not, is found among many cases and covariates", {
  set.seed(1)
  z <- matrix(sample(1000, 3000, TRUE), 300)
  complete <- rowSums(z) > 5000
  fit <- expected_counts(quietly(glm(complete ~ z, binomial)))
  expect_equal(fit[, 1], complete + 0, ignore_attr = TRUE, tolerance = 0)
  group <- seq_len(300) > 280
  fit <- expected_counts(quietly(glm(group | runif(300) < 0.5 ~ z + group, binomial)))
  expect_equal(fit[, 2] == 0, group, ignore_attr = TRUE)
})

test_that("the support of a two-way table with structural zeros is that of its tables", {
  # Its constraints are unimodular, so a cell that a real solution fills, a whole one fills too.
  for (seed in seq_len(repeats(30))) {
    set.seed(seed)
    problem <- listed_problem("structural zeros")
    margins <- fiber_from_margins(rowSums(problem$x), colSums(problem$x), zeros = problem$zeros)
    expect_equal(c(expected_counts(margins) > 0), rowSums(problem$tables) > 0)
    expect_equal(c(expected_counts(problem$build(problem$x)) > 0), rowSums(problem$tables) > 0)
  }
})

test_that("a fiber is unbounded or not, however slightly", {
  expect_error(fiber_from_matrix(rbind(c(1, -1, 0), c(0, 1e9, -1)), c(0, 0)), "unbounded")
  expect_s3_class(fiber_from_matrix(rbind(c(1, -1), c(-1e9, 1e9 + 1)), c(0, 5)), "exactable_fiber")
})

test_that("a configuration matrix may hold powers of years", {
  x <- c(3, 5, 2, 8, 6, 9, 4)
  expect_equal(exact_p(x, t(outer(2001:2007, 0:2, "^"))), exact_p(x, t(outer(1:7, 0:2, "^"))))
})

test_that("a coarse lattice neither exhausts the exact sum nor stalls a chain", {
  x <- c(0, 2, 2, 5, 1, 3, 1, 2)
  a <- rbind(1, c(528705, 2, 528708, 1, 2, 528704, 1, 2))
  expect_equal(digits_of(fiber(x, a)), format(ncol(list_fiber(x, a))))
  set.seed(1)
  dose <- rpois(25, 3) + 1
  fit <- glm(cbind(rbinom(25, 1, 0.5), rpois(25, 3)) ~ log(dose), binomial)
  expect_s3_class(
    quietly(exact_test(fit, method = "mcmc", draws = 32, control = list(effort = 0.002))), "htest"
  )
})
