# Do the errors, the valid p-values and the verdicts mean what they say?
source(system.file("bench", "timing.R", package = "exactable"))
study <- new.env()
source(system.file("bench", "calibration_study.R", package = "exactable"), local = study)

trials <- do.call(rbind, replicate(1000, study$calibration_trial(5000), simplify = FALSE))
runs <- c(table(rownames(trials)))
report("Share of runs, at 5,000 draws", cbind(runs, rowsum(trials + 0, rownames(trials)) / runs))

# Ten times the work should cost about ten times as much.
growth <- function(make, small, large) {
  cost <- function(size) {
    x <- make(size)
    seconds_each(function() as_items(1, suppressWarnings(x())))
  }
  cost(large) / cost(small)
}
test_of <- function(x, ...) function() exact_test(x, ..., draws = 2000, threads = 1)
report("Time at ten times the cells, rows or variables, over time at the usual size", c(
  `direct, 30 x 30 to 95 x 95` = growth(
    function(n) test_of(simulated(c(n, n), 3), method = "direct"), 30, 95
  ),
  `sis, 2 x 2 x 30 to 2 x 2 x 300` = growth(
    function(n) test_of(simulated(c(2, 2, n), 5), ~ .^2, method = "sis"), 30, 300
  ),
  `data frame, 1e5 to 1e6 rows` = growth(function(n) {
    cases <- data.frame(a = sample(letters, n, TRUE), b = sample(letters, n, TRUE))
    function() suppressMessages(fiber(cases))
  }, 1e5, 1e6)
))
