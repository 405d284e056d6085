latin_square <- function(n) fiber(outer(outer(1:n, 1:n, "+") %% n + 1, 1:n, "==") + 0, ~ .^2)

# The draws have the law of the fiber, and their mean weight is its total.
expect_weighted_law <- function(problem, control) {
  drawn <- sample_tables(problem$fiber, 5000, method = "sis", control = control)
  expect_fiber_law(drawn, problem)
  total <- normalizing_constant(problem$fiber, method = "sis", draws = 5000, control = control)
  expect_total(total, problem$log_z)
}

for (lanes in lane_levels) {
  test_that(paste("counts placed one at a time have the enumerated law:", lanes), {
    for (seed in setdiff(seq_len(repeats(15)), seq(3, repeats(15), 5))) {
      expect_weighted_law(random_problem(seed), list(proposal = "counts", lanes = lanes))
    }
  })

  test_that(paste("draws guided by beliefs have the enumerated law:", lanes), {
    for (seed in seq_len(repeats(12))) {
      expect_weighted_law(random_incidence(seed), list(proposal = "beliefs", lanes = lanes))
    }
  })

  test_that(paste("retries along a long walk leave the total unbiased:", lanes), {
    # The subsets of 400 numbers with a given size and sum.
    set.seed(1)
    x <- sample(1000, 400)
    y <- rbinom(400, 1, 0.5)
    # By Fourier inversion, where only small angles matter.
    angles <- expand.grid(size = (-60:60) / 100, sum = (-40:40) / 1e4)
    turns <- as.matrix(angles) %*% rbind(1, x - 500)
    terms <- exp(rowSums(log((1 + exp(1i * turns)) / 2)) - 1i * turns %*% y)
    log_count <- 400 * log(2) + log(Re(sum(terms)) / 1e6 / (2 * pi)^2)
    subsets <- fiber(y, rbind(1, x), binary = TRUE)
    total <- count_tables(subsets, method = "sis", draws = 4e4, control = list(lanes = lanes))
    expect_total(total, log_count)
    expect_gt(total$ess, 1e4)
  })
}

test_that("placing counts serves the uniform law and 0/1 cells", {
  set.seed(1)
  control <- list(proposal = "counts")
  x <- array(rpois(18, 1), c(2, 3, 3))
  tables <- enumerated(x, list(1, 2, 3))$tables
  expect_total(count_tables(x, list(1, 2, 3), control = control), log(ncol(tables)))
  x <- pmin(x, 1)
  tables <- enumerated(x, list(1, 2, 3))$tables
  expect_total(
    count_tables(x, list(1, 2, 3), binary = TRUE, control = control),
    log(sum(colSums(tables > 1) == 0))
  )
})

test_that("the sparse proposals weigh a given table as they would have drawn it", {
  # A jump is accepted by that weight. The one move given changes nothing, so only jumps act.
  problem <- random_problem(5)
  control <- list(proposal = "counts", moves = 0 * problem$x, thin = 1e4)
  expect_fiber_law(sample_tables(problem$fiber, 2000, method = "mcmc", control = control), problem)
  problem <- random_incidence(2)
  control <- list(proposal = "beliefs", thin = 200)
  expect_fiber_law(sample_tables(problem$fiber, 2000, method = "mcmc", control = control), problem)
})

test_that("Latin squares are counted as McKay and Wanless (2005) give them", {
  set.seed(2)
  expect_total(count_tables(latin_square(6), method = "sis"), log(812851200))
  expect_total(count_tables(latin_square(8), method = "sis"), log(108776032459082956800))
})

test_that("many-way tables that are nearly empty get the total of a closed form", {
  set.seed(3)
  for (dim in list(rep(2, 9), rep(4, 4))) {
    x <- array(tabulate(sample(prod(dim), 30, TRUE), prod(dim)), dim)
    chain <- lapply(seq_along(dim)[-1], function(i) c(i - 1, i))
    log_factorials <- function(margin) sum(lfactorial(marginSums(x, margin)))
    log_z <- sum(sapply(seq_along(dim)[-c(1, length(dim))], log_factorials)) -
      sum(sapply(chain, log_factorials))
    control <- list(proposal = "counts")
    expect_total(normalizing_constant(x, chain, "sis", draws = 4000, control = control), log_z)
  }
})

test_that("the weights of a thousand strata do not decay", {
  set.seed(4)
  x <- array(rpois(12 * 1000, 3), c(3, 4, 1000))
  total <- normalizing_constant(x, list(c(1, 3), 2:3), "sis", draws = 4000)
  log_factorials <- function(margin) sum(lfactorial(marginSums(x, margin)))
  expect_total(total, log_factorials(3) - log_factorials(c(1, 3)) - log_factorials(2:3))
  expect_gt(total$ess, 600)
})

test_that("the chain of cycles has the enumerated law, with and without odds", {
  for (seed in seq_len(repeats(8))) {
    set.seed(seed)
    zeros <- matrix(runif(42) < 0.55, 7)
    odds <- array(exp(rnorm(42) * (seed %% 2) / 2), dim(zeros))
    x <- (runif(42) < 0.5 & !zeros) + 0
    a <- margin_matrix(dim(x), list(1, 2))
    tables <- enumerate(a, a %*% c(x), 1 - zeros)
    law <- list(tables = tables, probabilities = proportions(exp(colSums(tables * log(c(odds))))))
    drawn <- sample_tables(
      x, 3000, method = "mcmc", control = list(thin = 200), zeros = zeros, odds = odds,
      binary = TRUE
    )
    expect_fiber_law(drawn, law)
  }
})

test_that("rings that no swap can turn are turned, alone or beside a free block", {
  set.seed(5)
  ring <- diag(3) + diag(3)[c(2, 3, 1), ]
  for (free in c(1, 30)) {
    allowed <- as.matrix(Matrix::bdiag(c(rep(list(ring), 4), list(matrix(1, free, free)))))
    x <- as.matrix(Matrix::bdiag(diag(12), matrix(rbinom(free^2, 1, 0.5), free)))
    result <- exact_test(
      x, NULL, "linear", "mcmc", 2e4, zeros = allowed == 0, binary = TRUE,
      scores = diag(rep(1:0, c(12, free)))
    )
    expect_p_value(result, 1 / 16)
  }
})

test_that("threads and workers change no sparse result", {
  skip_if_not_installed("future")
  skip_on_cran()
  set.seed(6)
  zeros <- matrix(runif(6000) > 0.06, 100)
  ratings <- fiber((runif(6000) < 0.5 & !zeros) + 0, zeros = zeros, binary = TRUE)
  square <- latin_square(8)
  strata <- array(rpois(12 * 300, 2), c(3, 4, 300))
  run <- function(threads, future) {
    set.seed(7)
    control <- list(future = future)
    test <- function(x, method, draws) {
      exact_test(x, NULL, "linear", method, draws, threads, control, scores = sin(1:6000))
    }
    list(
      count_tables(square, method = "sis", draws = 2e4, threads = threads, control = control),
      test(ratings, "sis", 3e4)$p.value, test(ratings, "mcmc", 3e4)$p.value,
      exact_test(strata, ~ .^2, "pearson", "sis", 4000, threads, control)$p.value
    )
  }
  future::plan(future::multisession, workers = 2)
  on.exit(future::plan(future::sequential))
  expect_identical(run(2, TRUE), run(1, FALSE))
  expect_identical(run(2, FALSE), run(1, FALSE))
})

test_that("a proposal that does not suit the model is refused, with the way out", {
  refused <- function(proposal, pattern, ...) {
    expect_error(
      count_tables(..., method = "sis", control = list(proposal = proposal)), pattern,
      class = "exactable_refusal"
    )
  }
  refused("counts", "plain sums", c(1, 2, 1, 3), rbind(1, 1:4))
  refused("beliefs", "applies only to 0/1", diag(3))
  refused("cells", "does not apply to 0/1", diag(3), binary = TRUE)
})

test_that("auto flags its weights, and starts no chain that would far outrun the budget", {
  set.seed(2)
  x <- array(tabulate(sample(8000, 800, TRUE), 8000), rep(20, 3))
  expect_warning(result <- exact_test(x, ~ .^2, draws = 32), class = "exactable_unreliable")
  expect_equal(result$engine, "sis")
})
