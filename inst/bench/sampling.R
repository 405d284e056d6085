# Speed and memory of the "sis" engine, and of long runs.
source(system.file("bench", "timing.R", package = "exactable"))

models <- list(
  HairEyeColor = fiber(HairEyeColor, ~ .^2),
  housing = fiber(xtabs(Freq ~ ., MASS::housing), ~ Infl * Type * Cont + Sat * .),
  occupationalStatus = fiber(occupationalStatus, quasi_symmetry()),
  `2^6, mean 25` = fiber(simulated(rep(2, 6), 25), ~ .^2),
  `6 x 6 x 6, mean 1.5` = fiber(simulated(c(6, 6, 6), 1.5), ~ .^2),
  `10 x 10 x 10, mean 8` = fiber(simulated(c(10, 10, 10), 8), ~ .^2)
)
report("Cell-wise draws", t(vapply(models, function(model) {
  run <- function() exact_test(model, method = "sis", draws = 2e7 %/% prod(model$dim), threads = 1)
  c(`effective share` = with(run(), ess / draws), units = units_each(function() run()$ess))
}, numeric(2))))

on_threads <- function(threads) {
  seconds_each(function() {
    exact_test(models$HairEyeColor, method = "sis", draws = 2e6, threads = threads)$draws
  })
}
report("Two threads, times the speed of one", c(HairEyeColor = on_threads(1) / on_threads(2)))

report("Memory at 10^8 draws, MB", c(
  exact_test = added_memory(exact_test(HairEyeColor, ~ .^2, method = "sis", draws = 1e8)),
  null_distribution = added_memory(null_distribution(HairEyeColor, method = "direct", draws = 1e8))
))
