#' Distance between two null distributions
#'
#' The total variation distance \eqn{\frac{1}{2} \sum_z |p(z) - q(z)|}: the most that two laws
#' differ on any event. It compares a sampler with the exact answer, or with another sampler.
#'
#' Sampling error alone makes the distance positive, and more so the more values there are.
#'
#' @param x,y `exactable_distribution`. Results of [null_distribution()] for the same statistic.
#' @return A `numeric` between 0 and 1.
#' @examples
#' ones <- fiber(array(1, c(2, 3, 3)), ~ .^2)
#' total_variation(null_distribution(ones), null_distribution(ones, method = "mcmc", draws = 1e4))
#' @export
total_variation <- function(x, y) {
  check_comparable(x, "x")
  check_comparable(y, "y")
  if (x$label != y$label) {
    refuse("`x` and `y` must be laws of one statistic, not of ", x$label, " and ", y$label, ".")
  }
  values <- c(x$values, y$values)
  order <- order(values)
  values <- values[order]
  tolerance <- max(x$ties[["relative"]], y$ties[["relative"]], 1e-15) * abs(values) +
    max(x$ties[["absolute"]], y$ties[["absolute"]])
  below <- values[-length(values)]
  tied <- values[-1] == below | is.finite(below) & diff(values) <= tolerance[-length(values)]
  gaps <- rowsum(c(x$probabilities, -y$probabilities)[order], cumsum(c(TRUE, !tied)))
  sum(abs(gaps)) / 2
}

check_comparable <- function(law, name) {
  if (!inherits(law, "exactable_distribution")) {
    refuse("`", name, "` must come from `null_distribution()`, but it is ", shown(law), ".")
  }
  if (law$pooled || length(law$values) == 0) {
    refuse(
      "`", name, "` does not list its distinct values, so they cannot be matched. ",
      "Use a rounded statistic, or compare quantiles."
    )
  }
}
