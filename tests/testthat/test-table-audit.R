is_right <- function(estimate, log) abs(estimate$log - log) <= 4.5 * estimate$se

test_that("on the hard family every sampler is right or flagged, and auto is right", {
  set.seed(1)
  wrong <- 0
  for (i in 1:25) {
    m <- sample(40:120, 1)
    hard <- hard_margins(m, round(m * runif(1, 0.1, 0.9)), round(m * runif(1, 0.1, 0.9)))
    for (by in c("columns", "rows")) {
      control <- list(proposal = "chen", by = by, order = sample(c("decr", "incr"), 1))
      estimate <- suppressWarnings(count_tables(hard$fiber, draws = 3000, control = control))
      wrong <- wrong + !is_right(estimate, hard$log)
      expect_true(is_right(estimate, hard$log) || !estimate$reliable)
    }
    expect_equal(count_tables(hard$fiber)$log, hard$log)
    expect_total(count_tables(hard$fiber, method = "sis", draws = 500), hard$log)
  }
  expect_gt(wrong, 0)
})

test_that("ordinary margins raise no false alarm", {
  set.seed(2)
  for (i in 1:40) {
    dim <- sample(6:11, 2, TRUE)
    x <- array(runif(prod(dim)), dim) < 1.5 * outer(runif(dim[1], 0.2), runif(dim[2], 0.2))
    problem <- if (i %% 4 == 0) fiber(x[1:6, 1:6] * 2) else fiber(x, binary = TRUE)
    control <- c(list(audit = TRUE), if (i %% 4 == 1) list(proposal = "chen"))
    estimate <- count_tables(problem, method = "sis", draws = 5000, control = control)
    expect_total(estimate, count_tables(problem, method = "exact")$log)
  }
})

test_that("the stopping heuristic settles on a wrong count, and the audit says so", {
  set.seed(3)
  hard <- hard_margins(200, 120, 160)
  control <- list(proposal = "chen", by = "rows", stopping = "heuristic", audit = TRUE)
  expect_warning(estimate <- count_tables(hard$fiber, control = control), "Markov chain")
  expect_gte(estimate$draws, 5 * 362)
  expect_lt(estimate$log, hard$log - log(5))
  expect_gt(diagnostics(estimate)$divergence, log(estimate$draws))
})

test_that("the audit covers every importance sampler, and can be turned off", {
  set.seed(4)
  run <- function(method, audit, ...) {
    result <- exact_test(array(3, c(3, 3, 3)), ~ .^2, "pearson", method, 500, ...,
      control = list(audit = audit)
    )
    diagnostics(result)$divergence
  }
  for (method in c("sis", "ips")) expect_lt(abs(run(method, TRUE)), 0.5)
  expect_lt(abs(run("sis", TRUE, law = "uniform")), 0.5)
  expect_identical(run("sis", FALSE), NA_real_)
})
