#' McKay's approximate count of sparse 0/1 tables
#'
#' For row sums \eqn{r}, column sums \eqn{c} and total \eqn{d}, the number of 0/1 tables is about
#' \deqn{\frac{d!}{\prod r_i! \prod c_j!}
#'   \exp\left(-\frac{\sum r_i (r_i - 1) \sum c_j (c_j - 1)}{2 d^2}\right).}
#' Blanchet's proposal is built on it. His paper prints its constant both with and without a square
#' in the denominator. The right one is \eqn{\gamma = [\rho]_2 / (2 [\rho]_1^2)}, where
#' \eqn{[\rho]_k} sums the \eqn{k}th falling factorials of the column sums still to come.
#'
#' His Theorem 2 proves that proposal efficient as \eqn{d} grows, if \eqn{\max r} and
#' \eqn{\sum c^2 / d} stay bounded and \eqn{\max c / \sqrt{d}} tends to 0. No one table can meet a
#' limit, so `sparse` is this package's rule of thumb: the three are at most 10, 10 and 0.5.
#'
#' @param x An `exactable_fiber` of a two-way table, or a 0/1 `matrix`.
#' @return A list of class `exactable_mckay`: the `log` of the count, the three `conditions`, and
#'   whether they are `sparse`.
#' @references Blanchet, J. H. (2009). Efficient importance sampling for binary contingency tables.
#'   *Annals of Applied Probability* 19, 949-982.
#' @examples
#' mckay_count(fiber_from_margins(rep(5, 50), rep(5, 50), binary = TRUE))
#' @export
mckay_count <- function(x) {
  x <- if (inherits(x, "exactable_fiber")) check_stored_fiber(x) else fiber(x, binary = TRUE)
  if (!is_incidence(x)) refuse("`x` must be a 0/1 matrix with fixed margins: use `binary = TRUE`.")
  observed <- if (is.null(x$totals)) in_shape(x$observed, x)
  sums <- x$totals %||% c(rowSums(observed), colSums(observed))
  rows <- sums[seq_len(x$dim[1])]
  cols <- sums[-seq_len(x$dim[1])]
  total <- max(sum(rows), 1)
  conditions <- c(
    `max r` = max(rows), `sum c^2 / d` = sum(cols^2) / total,
    `max c / sqrt(d)` = max(cols) / sqrt(total)
  )
  structure(class = "exactable_mckay", list(
    log = lfactorial(total) - sum(lfactorial(sums)) -
      sum(rows * (rows - 1)) * sum(cols * (cols - 1)) / (2 * total^2),
    conditions = conditions, sparse = all(conditions <= c(10, 10, 0.5))
  ))
}

#' @export
print.exactable_mckay <- function(x, digits = 4, ...) {
  note_unused(...)
  writeLines(c(
    paste("McKay's approximation:", format_exp(x$log, digits)),
    paste0("The margins are ", if (!x$sparse) "not ", "as sparse as Blanchet's theorem needs:"),
    toString(paste(names(x$conditions), "=", signif(x$conditions, 3)))
  ))
  invisible(x)
}
