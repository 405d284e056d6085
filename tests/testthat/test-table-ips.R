for (lanes in lane_levels) {
  test_that(paste("weighted IPS draws have the enumerated law and total:", lanes), {
    control <- list(lanes = lanes)
    for (seed in 1:10) {
      problem <- random_problem(seed)
      expect_fiber_law(
        sample_tables(problem$fiber, 4000, method = "ips", control = control), problem
      )
      total <- normalizing_constant(problem$fiber, method = "ips", draws = 4000, control = control)
      expect_total(total, problem$log_z)
    }
  })
}

test_that("the rational MLE makes IPS exact for a decomposable model", {
  set.seed(1)
  problem <- enumerated(array(c(1, 0, 2, 1, 0, 1, 1, 0), c(2, 2, 2, 2)), list(1:2, 3:4, 2:3))
  expect_lt(sd(sample_tables(problem$fiber, 100, method = "ips")$log_weights), 1e-5)
  drawn <- sample_tables(problem$fiber, 2e4, method = "ips", control = list(weighted = FALSE))
  expect_true(drawn$reliable)
  expect_fiber_law(drawn, problem)
})

test_that("the published form is biased, and says so", {
  set.seed(2)
  ones <- fiber(array(1, c(2, 3, 3)), ~ .^2)
  run <- function(...) null_distribution(ones, method = "ips", draws = 2e4, control = list(...))
  expect_warning(published <- run(weighted = FALSE), "biased")
  se <- 0.5 / sqrt(published$ess)
  expect_gt(16 / 37 - published$probabilities[1], 10 * se)
  expect_lt(abs(16 / 37 - run()$probabilities[1]), 5 * se)
})

test_that("IPS refuses a model that leaves the total free", {
  expect_error(sample_tables(fiber_from_matrix(rbind(1:3), 6), 1, method = "ips"), "total.*sis")
})
