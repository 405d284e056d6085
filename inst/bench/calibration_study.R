# One trial of the calibration study: a generated problem, and a row for each engine's answer beside
# the known one. It needs reference.R and problems.R.

study_kinds <- c(names(table_kinds), "large tables", "counts", "permanents", "sums")

# `truth` is a range. A refusal has no error, and counts as flagged.
judged <- function(method, call, truth, easy, estimate = "p.value", se = "p.value.se") {
  result <- tryCatch(suppressMessages(suppressWarnings(call)), exactable_refusal = function(e) NULL)
  if (is.null(result)) {
    return(data.frame(method, easy, reliable = FALSE, sampled = NA, z = NA, valid = NA))
  }
  off <- max(min(truth) - result[[estimate]], result[[estimate]] - max(truth), 0)
  rounding <- 1e-6 * if (estimate == "p.value") max(truth) else 1
  data.frame(
    method, easy, reliable = result$reliable, sampled = result[[se]] > 0,
    z = if (isTRUE(off <= rounding)) 0 else off / result[[se]], valid = result$p.value.valid %or% NA
  )
}

calibration_trial <- function(kind) {
  draws <- round(log_uniform(1, 100, 2e4))
  by_method <- function(methods, run) do.call(rbind, lapply(methods, run))
  # An easy problem has moderate counts and weights, and a fair number of draws.
  is_easy <- function(problem) isTRUE(problem$easy) && draws >= 1000
  test <- function(x, question, methods, easy) {
    by_method(methods, function(method) {
      judged(method, truth = question$p, easy = easy, exactable::exact_test(
        x, NULL, question$statistic %or% "linear", method, draws, 1, scores = question$scores
      ))
    })
  }
  rows <- switch(kind,
    `large tables` = {
      question <- large_question()
      direct <- !question$fiber$binary && !is.null(question$fiber$margins)
      test(question$fiber, question, c(if (direct) "direct", "sis", "mcmc"), is_easy(question))
    },
    counts = {
      problem <- listed_problem(one_of(names(table_kinds)), fewest = 2)
      x <- problem$build(problem$x)
      by_method(c("exact", "sis"), function(method) {
        call <- exactable::count_tables
        judged(
          method, call(x, NULL, method, draws = draws, threads = 1), log(ncol(problem$tables)),
          is_easy(problem), "log", "se"
        )
      })
    },
    permanents = {
      problem <- permanent_problem()
      by_method(c("sis", "nis"), function(method) {
        judged(
          method, exactable::permanent(problem$x, method, 0.01, 0.05, draws, 1, list(depth = 1)),
          problem$log, is_easy(problem), "log", "se"
        )
      })
    },
    sums = {
      problem <- sum_problem()
      by_method(c("auto", "tilted"), function(method) {
        judged(
          method, exactable::sample_given_sum(
            problem$priors, problem$total, min(draws, 5000), method, 1
          ),
          problem$log, is_easy(problem), "log_evidence", "log_evidence_se"
        )
      })
    },
    {
      from_null <- stats::runif(1) < 0.7
      problem <- listed_problem(kind, from_null, fewest = 3)
      ips <- sum(problem$x) < 100 && max(problem$a) < 10 && !isTRUE(problem$binary)
      methods <- c("exact", "sis", "mcmc", if (ips) "ips")
      rows <- test(problem$build(problem$x), listed_question(problem), methods, is_easy(problem))
      replace(rows, "valid", if (from_null) rows$valid else NA)
    }
  )
  cbind(kind, draws, rows)
}

# Trial number `seed` is the same wherever it runs, so that a failure can be run again.
calibration_trials <- function(seeds) {
  do.call(rbind, lapply(seeds, function(seed) {
    set.seed(seed)
    cbind(seed, calibration_trial(study_kinds[seed %% length(study_kinds) + 1]))
  }))
}

calibration_summary <- function(trials, by) {
  t(vapply(split(trials, trials[by], drop = TRUE), function(runs) {
    estimates <- runs[runs$reliable & runs$sampled, ]
    c(
      problems = length(unique(runs$seed)), answers = nrow(runs),
      covered = mean(estimates$z <= 1.96),
      `over 5 errors off` = sum(runs$reliable & runs$z > 5), flagged = mean(!runs$reliable),
      `easy, flagged` = mean(!runs$reliable[runs$easy]), `valid <= 0.1` = mean(
        runs$valid <= 0.1, na.rm = TRUE
      )
    )
  }, numeric(7)))
}
