#' Count the tables of a fiber, or sum their weights
#'
#' `count_tables()` counts the tables, whatever the fiber's odds and law. `normalizing_constant()`
#' sums their weights. Under the hypergeometric law that is
#' \eqn{Z = \sum_u \prod_j x_j^{u_j} / u_j!}, the A-hypergeometric polynomial.
#'
#' Exact counts of two-way tables reach furthest when the sums are small, or few of them differ,
#' or there are at most four rows. `method = "exact"` goes well past the budget of `"auto"`.
#'
#' @inheritParams exact_test
#' @param method `character`. `"exact"`, `"sis"`, or `"auto"` to try them in that order.
#'   `normalizing_constant()` also takes `"ips"`.
#' @param epsilon,delta `numeric`. An estimate aims for a relative error of at most `epsilon`, with
#'   probability `1 - delta`.
#' @param draws `numeric` or `NULL`. The number of tables to draw, or `NULL` to draw until the
#'   estimate is that accurate. If the work budget runs out first, there is a warning.
#' @return A list of class `exactable_total`:
#' * `log`: the natural logarithm of the total, `-Inf` if there is no table.
#' * `se`, `conf.int`: the standard error of `log`, and an interval for it at level `1 - delta`.
#' * `guaranteed`: whether a theorem backs that interval. One from `"sis"` rests on the central
#'   limit theorem, so it is not guaranteed.
#' * `digits`: an exact count as a string, or else `NULL`.
#' * `mckay`: with Blanchet's proposal, the report of [mckay_count()].
#' * `engine`, `exact`, `draws`, `ess`, `reliable`: see [diagnostics()].
#' @examples
#' # Semi-magic squares of order 4 with sum 10.
#' count_tables(fiber_from_margins(rep(10, 4), rep(10, 4)))
#' count_tables(HairEyeColor, ~ .^2, method = "sis")
#'
#' exp(normalizing_constant(array(1, c(2, 3, 3)), ~ .^2)$log)
#' @export
count_tables <- function(x, model = NULL, method = "auto", epsilon = 0.01, delta = 0.05,
                         draws = NULL, threads = getOption("exactable.threads", 2),
                         control = list(), ...) {
  fiber <- as_fiber(x, model, ...)
  fiber[c("law", "odds")] <- list("uniform", NULL)
  settings <- table_settings(fiber, method, draws, threads, control, "count")
  total_of_tables(fiber, settings, epsilon, delta, "Number of tables")
}

#' @rdname count_tables
#' @export
normalizing_constant <- function(x, model = NULL, method = "auto", epsilon = 0.01, delta = 0.05,
                                 draws = NULL, threads = getOption("exactable.threads", 2),
                                 control = list(), ...) {
  fiber <- as_fiber(x, model, ...)
  settings <- table_settings(fiber, method, draws, threads, control, "weight")
  if (!settings$weighted) refuse("A total needs weights, so `control$weighted` must be TRUE.")
  total_of_tables(fiber, settings, epsilon, delta, "Normalizing constant")
}

total_of_tables <- function(fiber, settings, epsilon, delta, label) {
  epsilon <- check_positive(epsilon, "epsilon", below = 1)
  delta <- check_positive(delta, "delta", below = 1)
  settling_draws <- if (settings$stopping == "heuristic") 5 * sum(fiber$dim) else 0
  found <- run_core(
    "core_total", list(fiber = fiber, settings = settings), epsilon, delta, settling_draws
  )
  total <- new_total(found, settings, epsilon, delta, label, read = read_of(fiber))
  if (settings$proposal == "blanchet") total$mckay <- mckay_count(fiber)
  total
}
