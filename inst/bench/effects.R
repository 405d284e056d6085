# The cost of exact regressions.
source(system.file("bench", "timing.R", package = "exactable"))

cost <- function(...) units_each(function() as_items(1, exact_glm(..., threads = 1)))
report("Units for all the coefficients of a regression", c(
  `mtcars, 3 coefficients` = cost(am ~ factor(cyl) + vs, binomial, mtcars),
  `infert, 83 matched sets` = cost(case ~ spontaneous + induced, binomial, infert, ~stratum),
  `birthwt, 5 coefficients` = cost(low ~ age + factor(race) + smoke + ht, binomial, MASS::birthwt)
))
