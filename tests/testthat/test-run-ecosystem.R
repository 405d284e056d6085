test_that("results become data frames, intervals, residuals and simulations", {
  set.seed(1)
  result <- exact_test(hair_eye[2:3, ], method = "sis")
  expect_identical(tidy(result)$p.value, result$p.value)
  expect_identical(as.data.frame(result), tidy(result))
  expect_identical(glance(result)$ess, result$ess)
  expect_equal(diff(c(confint(result, level = 0.5))), 2 * qnorm(0.75) * result$p.value.se)
  expect_equal(c(residuals(result)), c(residuals(chisq.test(hair_eye[2:3, ]))))
  expect_equal(c(confint(count_tables(diag(3)))), rep(log(6), 2))
  cells <- tidy(sample_tables(UCBAdmissions, 30, ~ .^2, "sis"))
  expect_equal(with(cells, sum(Freq * weight)), sum(UCBAdmissions))
  expect_equal(c(table(cells$draw)), setNames(rep(24, 30), 1:30))
  state <- .Random.seed
  expect_identical(simulate(result, 5, seed = 3), simulate(fiber(hair_eye[2:3, ]), 5, seed = 3))
  expect_identical(.Random.seed, state)
  pdf(NULL)
  on.exit(dev.off())
  expect_identical(plot(diagnostics(result)), diagnostics(result))
})

test_that("future workers give the result of one process, and their death is an error", {
  skip_if_not_installed("future")
  skip_on_cran()
  assign("weights_in_global", 1:16, globalenv())
  statistic <- eval(quote(function(u) sum(u^2 * weights_in_global)), globalenv())
  run <- function(future) {
    set.seed(2)
    control <- list(future = future, effort = 0.1)
    list(
      exact_test(HairEyeColor, ~ .^2, control = control)[1:5],
      exact_test(HairEyeColor, ~ .^2, method = "mcmc", draws = 2e4, control = control)[1:5],
      exact_test(hair_eye, statistic = statistic, draws = 999, control = control)[1:5],
      sample_tables(HairEyeColor, 5e4, ~ .^2, control = control),
      permanent(1 - diag(60), epsilon = 0.001, control = control),
      sample_given_sum(independent("lnorm", 200), 50, 2000, control = control)
    )
  }
  future::plan(future::multisession, workers = 2)
  on.exit({
    future::plan(future::sequential)
    rm("weights_in_global", envir = globalenv())
  })
  expect_identical(run(TRUE), run(FALSE))
  main <- Sys.getpid()
  dies <- function(u) if (Sys.getpid() == main) 0 else tools::pskill(Sys.getpid())
  expect_error(
    exact_test(hair_eye, statistic = dies, draws = 999, control = list(future = TRUE)),
    "worker failed"
  )
})

test_that("forked processes can sample, and an interrupt leaves no thread", {
  skip_if_not(dir.exists("/proc/self/task"))
  run <- function(seed) {
    set.seed(seed)
    exact_test(HairEyeColor, ~ .^2, method = "sis", draws = 1e5)$p.value
  }
  expect_identical(parallel::mclapply(1:2, run, mc.cores = 2), lapply(1:2, run))
  before <- length(dir("/proc/self/task"))
  on.exit(setTimeLimit())
  long_runs <- expression(
    exact_test(HairEyeColor, ~ .^2, method = "mcmc", draws = 1e12, threads = 2),
    permanent(matrix(runif(1444), 38), "exact", threads = 2)
  )
  for (long_run in long_runs) {
    expect_error(
      eval(call("{", quote(setTimeLimit(elapsed = 0.3, transient = TRUE)), long_run)), "time limit"
    )
    expect_lte(length(dir("/proc/self/task")), before)
  }
})

test_that("progress shows only when it is wanted", {
  expect_silent(show_progress(3, 1e6))
  old <- options(exactable.progress = TRUE)
  on.exit(options(old))
  expect_message(show_progress(3, 1e6), "3 s, 1,000,000 draws")
  expect_message(end_progress(), "\r")
})

test_that("stored objects work in a new process", {
  skip_on_cran()
  stored <- list(
    fiber = fiber(UCBAdmissions, ~ .^2), priors = independent("pois", lambda = 1:3),
    result = exact_test(UCBAdmissions, ~ .^2)
  )
  saveRDS(stored, path <- tempfile())
  code <- paste(
    "library(exactable); x <- readRDS(commandArgs(TRUE));",
    "cat(identical(exact_test(x$fiber)$p.value, tidy(x$result)$p.value),",
    "sum(sample_given_sum(x$priors, 7, 1)$values), sum(simulate(x$result)))"
  )
  output <- system2(
    file.path(R.home("bin"), "Rscript"), shQuote(c("-e", code, path)), stdout = TRUE
  )
  expect_identical(output, "TRUE 7 4526")
})

test_that("workers get the globals of a statistic or a family, whatever their names", {
  skip_if_not_installed("future")
  skip_on_cran()
  globals <- list(T = 5, statistic = 2, stretch = function(x) x)
  list2env(globals, globalenv())
  own <- eval(envir = globalenv(), str2lang("list(
    statistic = function(u) u[1, 1] * T + u[2, 2] * statistic,
    family = list(d = function(x, log) dlogis(stretch(x), log = log), q = qlogis)
  )"))
  run <- function(future) {
    set.seed(1)
    control <- list(future = future)
    list(
      exact_test(hair_eye, NULL, own$statistic, "direct", 999, control = control)$p.value,
      sample_given_sum(independent(own$family, 10), 3, 400, control = control)$log_evidence
    )
  }
  future::plan(future::multisession, workers = 2)
  on.exit({
    future::plan(future::sequential)
    rm(list = names(globals), envir = globalenv())
  })
  expect_identical(run(TRUE), run(FALSE))
})

test_that("a time limit that arrives as a run stops is not lost", {
  skip_on_cran()
  on.exit(setTimeLimit())
  x <- matrix(30 + 1:400 %% 7, 20)
  for (i in 1:30) {
    expect_error(regexp = "time limit", {
      setTimeLimit(elapsed = 0.02 + i / 1000, transient = TRUE)
      for (call in 1:1000) exact_test(x, method = "mcmc", draws = 500, threads = 2)
    })
  }
})

test_that("simulate() records what repeats it", {
  drawn <- simulate(fiber(hair_eye), 2)
  assign(".Random.seed", attr(drawn, "seed"), globalenv()) # nolint: object_name_linter.
  expect_identical(simulate(fiber(hair_eye), 2), drawn)
  expect_equal(c(attr(simulate(fiber(hair_eye), 2, seed = 7), "seed")), 7)
})

test_that("a 0/1 table keeps a row that is named like a total", {
  x <- rbind(a = c(1, 0, 0, 1), b = c(0, 1, 0, 0), All = c(1, 1, 0, 1))
  expect_identical(fiber(x, binary = TRUE)$dim, 3:4)
})
