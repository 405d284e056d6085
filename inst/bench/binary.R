# Speed and memory on 0/1 tables, and how well the audit works. It needs vegan.
source(system.file("bench", "timing.R", package = "exactable"))
options(exactable.threads = 1)

data(sipoo, BCI, package = "vegan")
tables <- list(
  sipoo = t(sipoo > 0) + 0, BCI = t(BCI > 0) + 0,
  `50 x 50, all sums 5` = (outer(1:50, 1:50, `-`) %% 50 < 5) + 0
)
share <- function(x, ...) {
  count <- suppressWarnings(
    count_tables(x, NULL, "sis", draws = 1e4, binary = TRUE, control = list(...))
  )
  count$ess / count$draws
}
report("Effective share of draws", t(vapply(tables, function(x) {
  c(default = share(x), chen = share(x, proposal = "chen"), blanchet = share(x, proposal = "blan"))
}, numeric(3))))

report("Units per effective table", t(vapply(tables, function(x) {
  c(
    `count only` = units_each(function() {
      count_tables(x, NULL, "sis", draws = 2e4, binary = TRUE)$ess
    }),
    `with tables` = units_each(function() sample_tables(x, 5000, NULL, "sis", binary = TRUE)$ess)
  )
}, numeric(2))))

with_audit <- function(run) {
  seconds_each(function() run(list())$draws) / seconds_each(
    function() run(list(audit = FALSE))$draws
  )
}
report("Time with the audit over time without", c(
  vapply(tables, function(x) {
    with_audit(
      function(control) count_tables(x, NULL, "sis", draws = 1e4, binary = TRUE, control = control)
    )
  }, 0),
  HairEyeColor = with_audit(function(control) {
    exact_test(HairEyeColor, ~ .^2, method = "sis", draws = 1e5, control = control)
  })
))

verdicts <- function(problem, ...) {
  count <- suppressWarnings(
    count_tables(problem, method = "sis", draws = 5000, control = list(...))
  )
  wrong <- abs(count$log - count_tables(problem, method = "exact")$log) > 4.5 * count$se
  c(wrong = wrong, flagged = !count$reliable, `wrong, not flagged` = wrong && count$reliable)
}
hard <- function() {
  m <- sample(30:150, 1)
  heavy <- round(m * runif(2, 0.1, 0.9))
  fiber_from_margins(c(rep(1, m), heavy[1]), c(rep(1, m - diff(heavy)), heavy[2]), binary = TRUE)
}
ordinary <- function() {
  fiber(matrix(runif(120), 10) < 1.5 * outer(runif(10, 0.1), runif(12, 0.1)), binary = TRUE)
}
report("Of 200 generated margins", rbind(
  `hard, Chen` = rowSums(replicate(200, verdicts(hard(), proposal = "chen"))),
  `hard, default` = rowSums(replicate(200, verdicts(hard()))),
  `ordinary, Chen` = rowSums(replicate(200, verdicts(ordinary(), proposal = "chen"))),
  `ordinary, default` = rowSums(replicate(200, verdicts(ordinary())))
))

report("Memory, MB", c(`C-score test, sparse 2,000 x 2,000` = added_memory(
  exact_test(matrix(runif(4e6) < 0.003, 2000), statistic = "c_score", binary = TRUE, draws = 500)
)))
