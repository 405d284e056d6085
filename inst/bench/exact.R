# Speed and memory of the exact engine and of IPS.
source(system.file("bench", "timing.R", package = "exactable"))

cars <- MASS::Cars93
fisher_pair <- function(x) {
  # fisher.test() gets the least workspace, in steps of ten, with which it succeeds.
  works <- function(size) !inherits(try(fisher.test(x, workspace = size), TRUE), "try-error")
  workspace <- Find(works, 2 * 10^(5:8))
  ours <- function() exact_test(x, statistic = "probability", method = "exact", threads = 1)
  c(
    seconds_each(function() as_items(1, ours())),
    seconds_each(function() as_items(1, fisher.test(x, workspace = workspace)))
  )
}

large <- list(
  `Cars93, type by air bags` = table(cars$Type, cars$AirBags),
  `Cars93, type by drive train` = table(cars$Type, cars$DriveTrain),
  `4 x 4, mean 6` = simulated(c(4, 4), 6), `2 x 12, mean 8` = simulated(c(2, 12), 8)
)
report("Fisher's test, times the speed of fisher.test()", vapply(large, function(x) {
  seconds <- fisher_pair(x)
  seconds[2] / seconds[1]
}, 0))

small <- list(`2 x 2` = matrix(c(3, 1, 1, 3), 2), `6 x 3` = table(mtcars$carb, mtcars$gear))
report("Small tables, ms a call", t(vapply(small, function(x) {
  stats::setNames(1000 * fisher_pair(x), c("exact_test", "fisher.test"))
}, numeric(2))))

report("An IPS table, units", c(`2 x 3 x 3, s = 10` = units_each(function() {
  exact_test(array(10, c(2, 3, 3)), ~ .^2, method = "ips", draws = 5000, threads = 1)$draws
})))

report("Memory of an attempt that is abandoned, MB", c(
  `5 x 5, mean 3` = added_memory(exact_test(matrix(c(1:5, 2:4), 5, 8)[, 1:5])),
  HairEyeColor = added_memory(exact_test(HairEyeColor, ~ Hair * Eye + Sex))
))
