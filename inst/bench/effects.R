# Odds ratios beside base R, and the cost of exact regressions.
source(system.file("bench", "timing.R", package = "exactable"))

lead <- function(ours, theirs, x, ...) {
  seconds_each(function() as_items(1, theirs(x, ...))) /
    seconds_each(function() as_items(1, ours(x)))
}
report("Times the speed of base R, with the interval", c(
  `exact_fisher, 2 x 2, mean 10` = lead(exact_fisher, fisher.test, simulated(c(2, 2), 10)),
  `exact_fisher, 2 x 2, mean 1,000` = lead(exact_fisher, fisher.test, simulated(c(2, 2), 1000)),
  `exact_mantelhaen, 2 x 2 x 20, mean 10` = lead(
    exact_mantelhaen, mantelhaen.test, simulated(c(2, 2, 20), 10),
    exact = TRUE
  ),
  `exact_mantelhaen, UCBAdmissions` = lead(
    exact_mantelhaen, mantelhaen.test, UCBAdmissions,
    exact = TRUE
  )
))

cost <- function(...) units_each(function() as_items(1, exact_glm(..., threads = 1)))
report("Units for all the coefficients of a regression", c(
  `mtcars, 3 coefficients` = cost(am ~ factor(cyl) + vs, binomial, mtcars),
  `infert, 83 matched sets` = cost(case ~ spontaneous + induced, binomial, infert, ~stratum),
  `birthwt, 5 coefficients` = cost(low ~ age + factor(race) + smoke + ht, binomial, MASS::birthwt)
))
