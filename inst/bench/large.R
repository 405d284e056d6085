# How the cost of a default test of all two-way terms grows, on one thread.
source(system.file("bench", "timing.R", package = "exactable"))

cost <- function(dim, mean) {
  x <- simulated(dim, mean)
  seconds <- system.time(result <- exact_test(x, ~ .^2, threads = 1))[["elapsed"]]
  c(
    df = unname(result$parameter), chain = result$engine == "mcmc", reliable = result$reliable,
    error = result$p.value.se, seconds = seconds,
    `units an effective draw` = seconds / result$ess / unit
  )
}

shapes <- list(
  `6^3` = rep(6, 3), `10^3` = rep(10, 3), `14^3` = rep(14, 3), `20^3` = rep(20, 3),
  `2^8` = rep(2, 8), `2^10` = rep(2, 10), `2^12` = rep(2, 12)
)
for (mean in c(8, 0.5)) {
  report(paste("Cells with a mean of", mean), t(vapply(shapes, cost, numeric(6), mean)))
}
