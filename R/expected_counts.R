#' Expected counts under a model
#'
#' The maximum likelihood estimate of the cell means. Models of margins are fitted by iterative
#' proportional scaling, and others by Newton's method. Where the estimate lies on the boundary,
#' the cells that it empties are exactly 0.
#'
#' @inheritParams exact_test
#' @param estimator `character`. `"mle"`.
#' @return A `numeric` array shaped like the table.
#' @examples
#' # No child was in the crew, so those cells are fitted as 0.
#' ftable(round(expected_counts(Titanic, ~ .^2), 1))
#' @export
expected_counts <- function(x, model = NULL, estimator = "mle", ...) {
  fiber <- as_fiber(x, model, ...)
  check_choice(estimator, "estimator", "mle")
  in_shape(in_core(core_fit(fiber)), fiber)
}
