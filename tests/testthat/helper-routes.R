# Typical problems, and the route that the planner takes for each.

random_table <- function(dim, mean) array(rpois(prod(dim), mean), dim)
presences <- function(rows, columns, share) (matrix(runif(rows * columns), rows) < share) + 0

# The baseline width is the one that every machine has.
quick <- function(...) list(lanes = "baseline", target_se = 0.01, ...)

route_cases <- alist(
  fourfold = exact_fisher(diag(2) + 3),
  small = exact_fisher(mtcars$cyl, mtcars$gear),
  one_table = exact_test(matrix(1:3, 1)),
  multinomial = exact_chisq(c(315, 108, 101, 32), p = c(9, 3, 3, 1) / 16),
  strata = exact_test(UCBAdmissions, ~ .^2),
  trend = exact_trend(c(0, 1, 2, 3, 5), rep(20, 5)),
  large_two_way = exact_chisq(random_table(c(8, 8), 9), control = quick()),
  little_memory = exact_test(UCBAdmissions, ~ .^2, control = quick(memory = 100)),
  three_way = exact_test(HairEyeColor, ~ .^2, control = quick()),
  no_weights = exact_test(HairEyeColor, ~ .^2, control = quick(weighted = FALSE)),
  named_engine = exact_test(HairEyeColor, ~ .^2, method = "ips", draws = 200, control = quick()),
  named_proposal = exact_test(diag(3) + 1, control = quick(proposal = "cells"), odds = diag(3) + 1),
  sparse = exact_test(random_table(c(7, 7, 7), 0.3), ~ .^2, draws = 2000, control = quick()),
  dense = exact_test(random_table(c(13, 13, 13), 8), ~ .^2, draws = 2000, control = quick()),
  too_few_draws = exact_test(HairEyeColor, ~ .^2, draws = 10, control = quick()),
  small_p = exact_test(occupationalStatus[1:5, 1:5], statistic = "deviance", control = quick()),
  tiny_p = exact_test(occupationalStatus, statistic = "deviance", control = quick(effort = 0.05)),
  tail_asked = exact_test(hair_eye, method = "tail", control = quick()),
  incidence = exact_test(
    presences(30, 20, 0.3), binary = TRUE, statistic = "s2", control = quick()
  ),
  sparse_support = count_tables(
    fiber(diag(150), binary = TRUE, zeros = diag(150) + presences(150, 150, 0.05) == 0),
    epsilon = 0.1, control = quick()
  ),
  count_small = count_tables(hair_eye %/% 8),
  count_large = count_tables(random_table(c(30, 30), 1), epsilon = 0.1, control = quick()),
  constant = normalizing_constant(HairEyeColor, ~ .^2, control = quick()),
  draw_direct = sample_tables(hair_eye, 10),
  draw_exact = sample_tables(UCBAdmissions, 10, ~ .^2),
  law = null_distribution(table(mtcars$cyl, mtcars$gear)),
  regression = exact_glm(am ~ vs, binomial, mtcars),
  regression_sampled = exact_glm(
    am ~ vs, binomial, mtcars, control = quick(memory = 10), draws = 2000
  ),
  permanent_small = permanent(1 - diag(12)),
  permanent_dense = permanent(1 - diag(60), control = quick()),
  permanent_loose = permanent(
    presences(300, 300, 0.05) + diag(300), epsilon = 0.2, control = quick(effort = 0.1)
  ),
  permutations = sample_permutations(1 - diag(40), 10),
  sum_closed = sample_given_sum(independent("pois", lambda = 1:3), 9, 10),
  sum_counts = sample_given_sum(independent("binom", size = 5:7, prob = 1:3 / 4), 9, 10),
  sum_tilted = sample_given_sum(independent("lnorm", 5), 10, 200, control = quick())
)

# Each step in turn, with the one that was taken in brackets.
route_text <- function(call) {
  set.seed(1)
  route <- diagnostics(suppressMessages(suppressWarnings(eval(call))))$route
  steps <- trimws(paste(route$engine, sub("depth.*", "", route$proposal)))
  toString(rle(ifelse(route$taken, paste0("[", steps, "]"), steps))$values)
}
