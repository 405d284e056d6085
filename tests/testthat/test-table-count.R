test_that("a count has every digit", {
  ways <- function(cells, total) count_tables(fiber_from_matrix(matrix(1, 1, cells), total))
  expect_identical(ways(10, 100)$digits, "4263421511271")
  large <- ways(31, 200)
  expect_equal(large$log, lchoose(230, 30))
  # Pascal's triangle, modulo a prime.
  row <- 1
  for (i in 1:230) row <- (c(row, 0) + c(0, row)) %% 9973
  expect_equal(digits_modulo(large$digits, 9973), row[31])
})

for (lanes in lane_levels) {
  test_that(paste("estimated totals agree with exact ones:", lanes), {
    problems <- lapply(1:10, function(seed) random_problem(seed)$fiber)
    for (problem in c(problems, list(fiber(UCBAdmissions, ~ .^2)))) {
      for (total in list(count_tables, normalizing_constant)) {
        estimate <- total(problem, method = "sis", draws = 2e4, control = list(lanes = lanes))
        expect_total(estimate, total(problem, method = "exact")$log)
      }
    }
  })
}

test_that("uniform draws never step back inside the bounds from the proposal's tail", {
  set.seed(1)
  drawn <- sample_tables(c(12, 12), 2e5, matrix(1, 1, 2), law = "uniform", method = "sis")
  expect_law(drawn$tables[1, ] + 1, drawn, rep(1 / 25, 25))
  expect_lt(diff(range(drawn$log_weights)), log(2.01))
})

test_that("the error of a total allows for tables too rare to be drawn", {
  set.seed(3)
  for (i in 1:60) {
    problem <- fiber(matrix(rpois(12, 3), 3), odds = matrix(exp(rnorm(12, sd = 8)), 3))
    estimate <- normalizing_constant(problem, method = "sis", draws = 2000)
    expect_total(estimate, normalizing_constant(problem, method = "exact")$log)
  }
})

test_that("an estimate meets its accuracy, or warns", {
  set.seed(2)
  estimate <- count_tables(HairEyeColor, ~ .^2, method = "sis", epsilon = 0.002, delta = 0.01)
  expect_lte(diff(estimate$conf.int) / 2, log1p(0.002))
  expect_equal(c(diff(estimate$conf.int)), 2 * qnorm(0.995) * estimate$se)
  expect_false(estimate$guaranteed)
  expect_warning(
    count_tables(HairEyeColor, ~ .^2, "sis", epsilon = 1e-5, control = list(effort = 1e-3)),
    class = "exactable_imprecise"
  )
  expect_error(count_tables(hair_eye, epsilon = 1), "`epsilon`")
})

test_that("an empty fiber counts 0", {
  for (method in c("auto", "sis")) {
    expect_identical(count_tables(fiber_from_matrix(rbind(c(2, 4)), 5), method = method)$log, -Inf)
  }
  # Integer solutions exist, but each has a negative cell.
  gap <- fiber_from_matrix(rbind(c(3, 5)), 7)
  expect_identical(count_tables(gap)$digits, "0")
  for (method in c("auto", "exact")) {
    expect_error(sample_tables(gap, 1, method = method), "No table")
  }
  expect_error(null_distribution(gap), "No table")
  late_gap <- fiber_from_matrix(rbind(c(6, 10, 15)), 29)
  expect_identical(count_tables(late_gap)$digits, "0")
  expect_error(sample_tables(late_gap, 1), "No table")
})

test_that("totals print beyond the range of doubles", {
  expect_identical(format_exp(log(9.684) + 205 * log(10)), "9.684e+205")
  expect_identical(format_exp(log(8.96) + 1785 * log(10)), "8.96e+1785")
  expect_identical(format_exp(log(9.99999) - 901 * log(10)), "1e-900")
  expect_output(print(count_tables(diag(3))), "Number of tables: 6")
})
