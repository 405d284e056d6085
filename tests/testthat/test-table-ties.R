test_that("years as scores, and rare events beside millions, keep their p-values", {
  x <- rbind(20000, c(3, 5, 4, 8, 10))
  tables <- list_fiber(x, margin_rows(dim(x), list(1, 2)), limit = 1e5)
  years <- outer(1:2, 2019:2023)
  p <- tail_range(colSums((tables - c(x)) * c(years)), log_weight_ratios(tables, x))
  result <- exact_test(x, statistic = "linear", scores = years)
  expect_within(result$p.value, p)
  expect_equal(unname(result$statistic), sum(x * years))
  law <- null_distribution(x, statistic = "linear", scores = years)
  expect_equal(law$values, sort(unique(colSums(tables * c(years)))), tolerance = 0)

  x <- matrix(c(1e9, 1e9 + 7, 12, 3), 2)
  upper <- phyper(11, sum(x[1, ]), sum(x[2, ]), 15, lower.tail = FALSE)
  expect_equal(exact_p(x, statistic = "linear", alternative = "less"), upper, tolerance = 1e-9)
  expect_equal(exact_p(x, statistic = function(u) u[2, 1]), upper, tolerance = 1e-9)
  expect_equal(
    exact_p(x, odds = matrix(c(1, 2, 1, 2), 2), statistic = function(u) u[2, 1]), upper,
    tolerance = 1e-9
  )
})

test_that("one huge term of Pearson's statistic does not tie the others", {
  x <- c(1, 7, 1, 2)
  odds <- c(1e-10, 1, 1, 1)
  tables <- list_fiber(x, matrix(1, 1, 4))
  squares <- colSums(tables[-1, ]^2)
  chances <- proportions(exp(log_weight_ratios(tables, x, odds)))
  p <- sum(chances[tables[1, ] > 1 | tables[1, ] == 1 & squares >= sum(x[-1]^2)])
  expect_equal(exact_p(x, odds = odds) / p, 1)
})

test_that("scores that the user has centred, with rounding error, still tie", {
  x <- rbind(c(3, 1, 2, 0), c(1, 2, 2, 4))
  years <- 2019 + 1:4 / 10
  expect_equal(
    exact_p(x, statistic = "linear", scores = list(0:1, years - mean(years))),
    exact_p(x, statistic = "linear")
  )
})

test_that("a statistic written in R may be a tiny probability", {
  x <- matrix(c(40, 3, 2, 45), 2)
  chance <- function(u) dhyper(u[1], 42, 48, 43)
  expect_equal(exact_p(x, statistic = chance, alternative = "less") / fisher.test(x)$p.value, 1)
})
