test_that("models of margins agree with loglin", {
  for (margins in list(no_three_way, list(1:2, 3), list(1:2, 2:3), list(1), list(1:3))) {
    reference <- loglin(HairEyeColor, margins, fit = TRUE, eps = 1e-10, iter = 500, print = FALSE)
    result <- exact_test(HairEyeColor, margins, draws = 200, control = list(effort = 0.01))
    expect_equal(c(result$expected), c(reference$fit))
    expect_equal(unname(c(result$statistic, result$parameter)), c(reference$pearson, reference$df))
  }
})

test_that("general matrices and odds agree with glm", {
  set.seed(1)
  for (i in 1:10) {
    a <- rbind(1, matrix(sample(-5:5, 36, TRUE), 3))
    x <- rpois(12, 10^(i %% 5)) + 1
    odds <- exp(rnorm(12, sd = 2))
    reference <- glm(x ~ t(a), poisson, offset = log(odds), epsilon = 1e-12, maxit = 100)
    expect_equal(c(expected_counts(x, a, odds = odds)), unname(fitted(reference)), tolerance = 1e-7)
  }
})

test_that("empty margins are dropped from the fit and the df", {
  result <- exact_test(Titanic, ~ .^2, draws = 200, control = list(effort = 0.01))
  expect_equal(which(result$expected == 0), which(slice.index(Titanic, c(1, 3)) == 4))
  expect_equal(result$parameter, c(df = 10))
  expect_equal(exact_test(rbind(hair_eye, 0), draws = 200)$parameter, c(df = 9))
})

test_that("a boundary with no empty margin is found, at any scale", {
  for (scale in c(1, 1e7)) {
    x <- array(c(0, 3, 4, 2, 5, 1, 6, 0) * scale, c(2, 2, 2))
    result <- exact_test(x, ~ .^2)
    expect_equal(result$expected, x)
    expect_equal(c(result$parameter, result$p.value), c(df = 0, 1))
  }
  blocked <- matrix(c(FALSE, FALSE, FALSE, TRUE), 2)
  fit <- expected_counts(fiber_from_margins(c(2, 3), c(3, 2), zeros = blocked))
  expect_identical(fit[1, 1], 0)
})

test_that("the cells fitted as 0 are those that glm drives to 0", {
  set.seed(2)
  a <- margin_matrix(c(3, 3, 3), no_three_way)
  design <- model.matrix(~ .^2, as.data.frame(as.table(array(0, c(3, 3, 3))))[1:3])
  for (i in 1:40) {
    x <- rpois(27, 0.8)
    reference <- fitted(suppressWarnings(glm(x ~ 0 + design, poisson, epsilon = 1e-11, maxit = 40)))
    fit <- expected_counts(x, a)
    expect_equal(c(fit == 0), unname(reference < 1e-8))
    expect_equal(c(expected_counts(fiber_from_matrix(a, a %*% x))), c(fit), tolerance = 1e-7)
  }
})

test_that("a tiny but positive fitted count keeps its degree of freedom", {
  x <- diag(40, 5)
  x[abs(row(x) - col(x)) == 1] <- 2
  result <- exact_test(x, linear_by_linear(), draws = 200, control = list(effort = 0.01))
  expect_true(min(result$expected) > 0 && min(result$expected) < 1e-12)
  expect_equal(result$parameter, c(df = 15))
})

test_that("named models agree with glm", {
  x <- unclass(occupationalStatus)
  i <- c(row(x))
  j <- c(col(x))
  pair <- factor(paste(pmin(i, j), pmax(i, j)))
  scores <- c(0, 0.5, 1.25, 2, 3, 5, 6, 9)
  check <- function(model, formula) {
    reference <- glm(formula, poisson, epsilon = 1e-12)
    result <- exact_test(x, model, "deviance", draws = 16, method = "sis") |> suppressWarnings()
    expect_equal(unname(result$statistic), deviance(reference))
    expect_equal(unname(result$parameter), df.residual(reference))
  }
  check(quasi_independence(), c(x) ~ factor(i) + factor(j) + factor(i * (i == j)))
  check(symmetry(), c(x) ~ pair)
  check(quasi_symmetry(), c(x) ~ pair + factor(i))
  check(linear_by_linear(), c(x) ~ factor(i) + factor(j) + i:j)
  check(linear_by_linear(scores), c(x) ~ factor(i) + factor(j) + I(scores[i] * j))
})

test_that("Hardy-Weinberg equilibrium has Levene's law, from either triangle", {
  set.seed(3)
  mixed <- seq(1, 11, 2)
  law <- proportions(2^mixed / factorial(mixed) / factorial((11 - mixed) / 2) /
                       factorial((19 - mixed) / 2))
  x <- matrix(c(4, 3, NA, 8), 2)
  for (genotypes in list(x, t(x))) {
    expect_p_value(exact_test(genotypes, hardy_weinberg(), "probability"), sum(law[law <= law[2]]))
  }
  expect_error(fiber(matrix(1, 2, 2), hardy_weinberg()), "one triangle")
})
