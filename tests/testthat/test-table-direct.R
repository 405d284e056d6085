for (lanes in lane_levels) {
  control <- list(lanes = lanes)

  test_that(paste("the generator gives xoshiro256++'s published output:", lanes), {
    expect_identical(
      core_generator_output(1:4, 5, lanes),
      c("41943041", "58720359", "3588806011781223", "3591011842654386", "9228616714210784205")
    )
  })

  test_that(paste("a 2 x 2 table is hypergeometric at every scale:", lanes), {
    set.seed(1)
    tables <- c(
      lapply(c(1, 10, 44, 46, 1e3, 6e7), `*`, c(3, 9, 5, 14)),
      list(c(2e9, 30, 20, 1), c(1, 1e9, 3, 1e9), c(70, 1e5, 1e5, 2e8))
    )
    for (x in tables) {
      drawn <- sample_tables(matrix(x, 2), 1e5, method = "direct", control = control)
      x <- matrix(x, 2)
      fit <- outer(rowSums(x), colSums(x)) / sum(x)
      sd <- sqrt(1 / sum(1 / fit))
      support <- round(fit[2, 2]) + seq(-round(9 * sd) - 9, round(9 * sd) + 9)
      mass <- dhyper(support, sum(x[2, ]), sum(x[1, ]), sum(x[, 2]))
      class <- function(count) findInterval(count, fit[2, 2] + sd * seq(-4, 4, 0.5)) + 1
      law <- tapply(mass, factor(class(support), 1:18), sum, default = 0)
      expect_law(class(drawn$tables[2, 2, ]), drawn, c(law))
    }
  })

  test_that(paste("decomposable models have their enumerated law:", lanes), {
    set.seed(2)
    x <- array(c(1, 0, 2, 1, 0, 1, 1, 0, 0, 2, 1, 0, 0, 0, 1, 1), c(2, 2, 2, 2))
    models <- list(
      list(1:2, 3:4), list(1:2, 3:4, 2:3), list(c(1, 4), c(2, 4), 3:4), list(1:3, 2:4),
      list(2:4), list(c(1, 2, 4), 3)
    )
    for (model in models) {
      problem <- enumerated(x, model)
      drawn <- sample_tables(problem$fiber, 2e4, method = "direct", control = control)
      expect_fiber_law(drawn, problem)
    }
  })

  test_that(paste("a variable in no margin is binomial, at any count:", lanes), {
    set.seed(3)
    for (total in c(10, 600, 2e9)) {
      drawn <- sample_tables(c(total, 0, 0), 1e5, method = "direct", control = control)
      cuts <- unique(qbinom(pnorm(-3:3), total, 1 / 3))
      law <- diff(c(0, pbinom(cuts, total, 1 / 3), 1))
      expect_law(findInterval(drawn$tables[2, ], cuts + 0.5) + 1, drawn, law)
    }
  })
}

test_that("direct draws agree with fisher.test, also with an empty row", {
  set.seed(4)
  x <- rbind(table(mtcars$carb, mtcars$gear), 0)
  result <- exact_test(x, statistic = "probability", method = "direct", draws = 1e5)
  expect_p_value(result, fisher.test(x)$p.value)
  expect_equal(result$p.value.valid, result$p.value)
  expect_equal(result$ess, 1e5)
})

test_that("direct draws refuse other models and name an engine that serves", {
  expect_error(exact_test(UCBAdmissions, ~ .^2, method = "direct"), "decomposable.*sis")
  expect_error(exact_test(diag(2), odds = matrix(1:4, 2), method = "direct"), "odds")
})
