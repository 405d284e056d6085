#' Pearson's chi-square test, exactly
#'
#' Takes the arguments of [stats::chisq.test()]. It tests independence in a two-way table given its
#' margins, or given probabilities for a vector of counts. The statistic has no continuity
#' correction, as the p-value needs none.
#'
#' @inheritParams exact_fisher
#' @param x A two-way table or a vector of counts, in any form of [reading_data].
#' @param p `numeric` or `NULL`. The probabilities of the cells of a vector, matched to them by name
#'   if both have the same names. The default is equal.
#' @param rescale.p `logical`. Whether to scale `p` so that it adds up to 1.
#' @param ... `method`, `draws`, `threads` and `control`, as for [exact_test()]. `correct`,
#'   `simulate.p.value` and `B` are not needed, and are ignored with a message.
#' @return A result of [exact_test()], with the fields `observed`, `expected`, `residuals` and
#'   `stdres` of `chisq.test()`. A cell that is fitted as 0 has a residual of 0.
#' @family classical tests
#' @examples
#' exact_chisq(mtcars$cyl, mtcars$gear)
#' exact_chisq(c(9, 2, 5, 0), p = c(9, 3, 3, 1), rescale.p = TRUE)
#' @export
# nolint start: object_name_linter.
exact_chisq <- function(x, y = NULL, p = NULL, rescale.p = FALSE, ..., data = NULL) {
  # nolint end
  # chisq.test() has `correct` in third place.
  slots <- c("x", "y", if (is.logical(p)) "correct", "p", "rescale.p", "simulate.p.value", "B")
  arguments <- arguments_in_order(slots)
  given <- arguments$values
  call <- arguments$call
  options <- run_options(call, given, c("correct", "simulate.p.value", "B"))
  reading <- read_data(kinds$one_or_two_way, call, x, list(y = y), data)
  counts <- reading$counts
  result <- if (sum(dim(counts) > 1) == 2 || identical(reading$from, "variables") && !is.null(y)) {
    if (!is.null(given[["p"]])) {
      refuse("`p` goes with a vector of counts, but `x` is a two-way table.")
    }
    note_ignored(call, "rescale.p", "a two-way table has no `p`.")
    about <- about_test("Exact chi-square test of independence", reading, call)
    classic_test(independence_fiber(reading), "pearson", options, about)
  } else {
    counts <- reading$counts <- stats::setNames(c(counts), long_labels(counts))
    p <- given[["p"]]
    if (!is.null(p)) p <- level_values(p, "p", names(counts), reading$by_row)
    if (is.null(p)) note_ignored(call, "rescale.p", "there is no `p`.")
    rescale <- is.null(p) || check_flag(given$rescale.p %||% FALSE, "rescale.p")
    p <- cell_probabilities(p %||% rep(1, length(counts)), counts, rescale)
    about <- about_test("Exact chi-square test for given probabilities", reading, call)
    classic_test(
      reading_fiber(reading, NULL, if (any(p == 0)) p == 0, p), "pearson", options, about
    )
  }
  if (!inherits(result, "htest")) {
    return(result) # of a batch
  }
  result[c("observed", "residuals", "stdres")] <- list(
    counts, residuals(result), residuals(result, "adjusted")
  )
  result
}

cell_probabilities <- function(p, counts, rescale) {
  p <- check_cell_values(unname(p), "p", shape_of(counts))
  refuse_cells(p < 0, p, "p", "must not be negative")
  refuse_cells(
    p == 0 & counts > 0, p, "p", "must be positive where there is a count",
    "That count alone refutes the hypothesis."
  )
  if (sum(p) == 0 || !rescale && abs(sum(p) - 1) > sqrt(.Machine$double.eps)) {
    refuse("`p` must add up to 1, but it adds up to ", sum(p), ". Set `rescale.p = TRUE`.")
  }
  p / sum(p)
}
