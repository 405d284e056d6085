test_that("counts from margins agree with the general network", {
  set.seed(1)
  for (i in 1:20) {
    dim <- sample(2:4, 2, TRUE)
    x <- array(rpois(prod(dim), sample(c(0.6, 2, 6), 1)), dim)
    general <- count_tables(x, margin_matrix(dim, list(1, 2)), method = "exact")
    expect_identical(count_tables(x, method = "exact")$digits, general$digits)
  }
})

test_that("large counts have every digit", {
  # Diaconis and Gangolli (1995), as recomputed by Miller and Harrison (2013).
  expect_identical(count_tables(hair_eye, method = "exact")$digits, "1225914276768514")
  hard <- hard_margins(300, 179, 240)
  expect_equal(count_tables(hard$fiber)$log, hard$log)
  factorial_modulo <- Reduce(function(rest, k) (rest * k) %% 9973, 1:200)
  expect_equal(digits_modulo(count_tables(diag(200), binary = TRUE)$digits, 9973), factorial_modulo)
  # Two rows, where the count is a coefficient of a product of polynomials. It takes 2 and 3 words.
  for (columns in c(30, 60)) {
    series <- 1
    for (j in seq_len(columns)) {
      series <- rowSums(embed(c(numeric(9), series, numeric(9)), 10)) %% 9973
    }
    count <- count_tables(fiber_from_margins(c(100, 9 * columns - 100), rep(9, columns)))
    expect_equal(digits_modulo(count$digits, 9973), series[101])
  }
})

test_that("exact and weighted uniform draws of integer tables have the uniform law", {
  set.seed(2)
  for (x in list(diag(3) * 2, matrix(c(9, 0, 3, 4, 1, 7), 2), rbind(diag(2), 1, 0))) {
    problem <- enumerated(x, list(1, 2))
    problem$probabilities <- proportions(problem$probabilities > 0)
    for (method in c("exact", "sis")) {
      expect_fiber_law(sample_tables(x, 5000, law = "uniform", method = method), problem)
    }
  }
})

test_that("sparse integer tables are drawn and counted by columns", {
  set.seed(3)
  problem <- fiber_from_margins(rep(1:3, 7), rep(1:3, 7), law = "uniform")
  estimate <- count_tables(problem, method = "sis", draws = 2000)
  expect_total(estimate, count_tables(problem, method = "exact")$log)
  expect_gt(estimate$ess, 1900)
  # The last cell is 3 in as many tables as the other lines have among themselves.
  rest <- rep(1:3, 7)[-21]
  chance <- exp(count_tables(fiber_from_margins(rest, rest))$log - estimate$log)
  drawn <- sample_tables(problem, 2e4, method = "exact")
  expect_law((drawn$tables[21, 21, ] == 3) + 1, drawn, c(1 - chance, chance))
})

test_that("the volume test agrees between exact and weighted draws", {
  set.seed(4)
  run <- function(method) {
    suppressMessages(
      exact_test(hair_eye, law = "uniform", alternative = "less", method = method, draws = 5e4)
    )
  }
  tables <- matrix(sample_tables(hair_eye, 5e4, law = "uniform", method = "exact")$tables, 16)
  result <- run("sis")
  share <- mean(colSums((tables - c(result$expected))^2 / c(result$expected)) <= result$statistic)
  expect_lt(abs(result$p.value - share), 4.5 * sqrt(result$p.value.se^2 + share / 5e4))
  expect_match(result$method, "Volume test")
})

test_that("exact draws of sparse tables are uniform in each column", {
  set.seed(6)
  problem <- fiber_from_margins(c(rep(1, 38), 2), rep(2, 20), law = "uniform")
  drawn <- sample_tables(problem, 2e4, method = "exact")
  # The ways to fill the other rows, over 38!, if the last has its 2 in one column or in two.
  ways <- c(together = 20 / 2^19, apart = choose(20, 2) / 2^18)
  chances <- rev(proportions(ways) * c(1 / 20, 2 / 20))
  for (column in c(1, 10, 20)) {
    expect_law(drawn$tables[39, column, ] + 1, drawn, c(1 - sum(chances), chances))
  }
})
