test_that("chains reach the enumerated p-value of random problems", {
  for (seed in 1:15) {
    problem <- random_problem(seed)
    result <- exact_test(problem$fiber, method = "mcmc", draws = 2e4)
    expect_p_value(result, reference_p_value(problem))
  }
})

test_that("the built-in bases visit the whole fiber, with its law", {
  set.seed(1)
  # No 2 x 2 x 2 move applies to this table, which only a longer cycle can leave.
  cycle <- aperm(array(c(diag(3), diag(3)[, c(2, 3, 1)]), c(3, 3, 2)), c(1, 3, 2))
  x <- array(c(1, 0, 0, 1, 0, 1, 1, 0, 0, 1, 0, 0, 0, 0, 1, 1), c(2, 2, 2, 2))
  problems <- list(
    enumerated(cycle, no_three_way), enumerated(x, list(1:2, 3:4, 2:3)),
    enumerated(x, list(1:2, 3:4)), enumerated(x[, , , 1], list(1:2))
  )
  for (problem in problems) {
    drawn <- sample_tables(problem$fiber, 5000, method = "mcmc", control = list(thin = 500))
    expect_fiber_law(drawn, problem)
  }
})

test_that("jumps connect a fiber that the given moves do not", {
  set.seed(2)
  problem <- enumerated(diag(3) + 1 - diag(3)[3:1, ], list(1, 2))
  swap <- matrix(c(1, -1, 0, -1, 1, 0, 0, 0, 0), 3)
  control <- list(moves = list(swap), thin = 2000)
  expect_fiber_law(sample_tables(problem$fiber, 2000, method = "mcmc", control = control), problem)
  expect_error(
    exact_test(problem$fiber, method = "mcmc", control = list(moves = abs(swap))), "Move 1"
  )
  expect_error(exact_test(diag(3), method = "mcmc", control = list(moves = 1:4)), "9 cells")
})

test_that("a chain follows the uniform law, and starts without an observed table", {
  set.seed(3)
  problem <- enumerated(diag(3) * 2, list(1, 2))
  problem$probabilities <- proportions(problem$probabilities > 0)
  uniform <- fiber_from_margins(rep(2, 3), rep(2, 3), law = "uniform")
  expect_fiber_law(
    sample_tables(uniform, 5000, method = "mcmc", control = list(thin = 200)), problem
  )
})

test_that("errors allow for autocorrelation", {
  problem <- random_problem(5)
  reference <- reference_p_value(problem)
  runs <- replicate(200, {
    result <- exact_test(problem$fiber, method = "mcmc", draws = 3e4, control = list(thin = 1))
    c(z = (result$p.value - reference) / result$p.value.se, ess = result$ess)
  })
  expect_lt(abs(sd(runs["z", ]) - 1), 0.05 + 4 / sqrt(400))
  expect_lt(max(runs["ess", ]), 1e4)
})

test_that("p.value.valid holds its level on a chain that barely moves", {
  set.seed(4)
  pool <- sample_tables(matrix(40, 3, 3), 1000, method = "direct")$tables
  control <- list(thin = 1, burn_in = 0, longest_step = 1)
  p <- apply(pool, 3, function(x) {
    suppressWarnings(exact_test(x, method = "mcmc", draws = 150, control = control))$p.value.valid
  })
  for (level in c(0.05, 0.3)) expect_lte(mean(p <= level), level + 3 * sqrt(level / 1000))
  expect_gt(mean(p <= 0.5), 0.35)
})

test_that("a chain that mixes too slowly is flagged", {
  set.seed(5)
  control <- list(thin = 1, longest_step = 1)
  near_fit <- r2dtable(1, 1000 * rowSums(hair_eye), 1000 * colSums(hair_eye))[[1]]
  expect_warning(exact_test(near_fit, method = "mcmc", draws = 1e4, control = control), "slow")
  # From far out, every arm drifts inward alike, and so their spread is small.
  for (i in 1:10) {
    expect_warning(
      null_distribution(hair_eye * 1000, method = "mcmc", draws = 1e4, control = control),
      class = "exactable_unreliable"
    )
  }
  expect_true(exact_test(hair_eye * 1000, method = "mcmc", draws = 1e4)$reliable)
})

test_that("auto falls back on a chain when the weights collapse", {
  set.seed(6)
  x <- matrix(rpois(4900, 0.3), 70)
  model <- margin_matrix(dim(x), list(1, 2))
  result <- exact_test(x, model, draws = 1000, control = list(proposal = "cells"))
  expect_identical(result$engine, "mcmc")
  expect_p_value(result, exact_test(x, method = "direct", draws = 5e4)$p.value)
})

test_that("a seed fixes a chain for any number of threads", {
  run <- function(threads) {
    set.seed(7)
    exact_test(HairEyeColor, ~ .^2, method = "mcmc", draws = 5000, threads = threads)[1:6]
  }
  expect_identical(run(1), run(2))
})

test_that("every vector width takes short, long and steep steps with the right law", {
  set.seed(8)
  odds <- matrix(c(3, 1, 1, 1), 2)
  for (lanes in lane_levels) {
    control <- list(lanes = lanes, thin = 30)
    for (scale in c(1, 12, 3000)) {
      x <- matrix(c(3, 2, 2, 4) * scale, 2)
      drawn <- sample_tables(x, 8000, odds = odds, method = "mcmc", control = control)
      counts <- 0:(5 * scale)
      log_law <- dhyper(counts, 5 * scale, 6 * scale, 5 * scale, log = TRUE) + counts * log(3)
      law <- proportions(exp(log_law - max(log_law)))
      class <- findInterval(cumsum(law) - law, 0:9 / 10 - 1e-9)
      class <- match(class, unique(class))
      expect_law(class[drawn$tables[1, 1, ] + 1], drawn, c(tapply(law, class, sum)))
    }
    steep <- enumerated(c(4, 3, 2, 3), rbind(1, c(0, 1, 3, 7)))
    control$thin <- 200
    expect_fiber_law(sample_tables(steep$fiber, 4000, method = "mcmc", control = control), steep)
  }
})

test_that("a repeating schedule with jumps keeps the law of a large sparse fiber", {
  set.seed(9)
  x <- array(rpois(8^3, 1), c(8, 8, 8))
  chain <- exact_test(x, ~ .^2, method = "mcmc", draws = 4e4)
  weighted <- exact_test(x, ~ .^2, method = "sis", draws = 4e4)
  error <- sqrt(chain$p.value.se^2 + weighted$p.value.se^2)
  expect_lt(abs(chain$p.value - weighted$p.value), 4.5 * error)
})
