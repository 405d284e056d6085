#' The Cochran-Armitage test for trend, exactly
#'
#' Tests whether a share rises or falls over ordered groups, given the totals of each stratum. The
#' statistic \eqn{T} is the sum of the scores over the second row. The two-sided test orders the
#' tables by \eqn{|T - ET|}, and shows \eqn{(T - ET)^2 / Var(T)}.
#'
#' @inheritParams exact_fisher
#' @param x A table with two rows and a column for each group, and perhaps strata as a third
#'   dimension. Or, as for [stats::prop.trend.test()], a `numeric` vector of events.
#' @param scores `numeric`, `"midranks"` or `NULL`. The groups' scores; by default 1, 2, 3 and so
#'   on.
#' @param alternative `character`. `"two.sided"`, `"greater"` if the share of the second row, or of
#'   events, rises with the score, or `"less"`.
#' @param n,score `numeric` or `NULL`. With a vector of events, the trials and the scores. They may
#'   also come second and third, without their names.
#' @return A result of [exact_test()].
#' @family classical tests
#' @examples
#' tumours <- rbind(no = c(35, 29, 28, 27), yes = c(5, 6, 10, 12))
#' exact_trend(tumours, c(10, 20, 40, 80), alternative = "greater")
#' exact_trend(c(5, 6, 10, 12), c(40, 35, 38, 39))
#' @export
exact_trend <- function(x, scores = NULL, alternative = "two.sided", ..., n = NULL, score = NULL) {
  options <- sampling_options(list(...))
  data_name <- name_of(substitute(x))
  if (is.numeric(x) && length(dim(x)) < 2) {
    # prop.trend.test() takes the trials and the scores in these two places.
    unnamed <- list(n, scores, if (is.numeric(alternative)) alternative, score)
    unnamed <- c(Filter(Negate(is.null), unnamed), list(NULL, NULL))
    if (is.numeric(alternative)) alternative <- "two.sided"
    x <- events_and_others(x, unnamed[[1]])
    scores <- unnamed[[2]]
  } else if (!is.null(n)) {
    refuse("`n` goes with a vector of events, but `x` is ", shown(x), ".")
  }
  counts <- classic_counts(x, list(), 2:3)
  if (nrow(counts) != 2) {
    refuse(
      "`x` must have two rows, but it is ", dim_text(dim(counts)),
      ". Transpose it, or see exact_mantelhaen()."
    )
  }
  scores <- scores %||% score
  if (is.null(scores)) note_default_scores(list(dimnames = list(colnames(counts))))
  scores <- list(0:1, scores %||% seq_len(ncol(counts)))
  title <- "Exact Cochran-Armitage test for trend"
  alternative <- effect_test(alternative)$alternative
  if (alternative == "two.sided") {
    return(association_test(counts, scores, title, data_name, options))
  }
  by_stratum <- apply(array(counts, c(dim(counts), 1)[1:3]), 3, function(stratum) {
    whole <- level_scores(scores[[2]], colSums(stratum))
    rbind(0, if (is.numeric(scores[[2]])) scores[[2]] else (c(whole) + 1) / 2)
  })
  classic_test(
    title, data_name, options, stratified_fiber(counts),
    statistic = "linear", scores = c(by_stratum), alternative = alternative
  )
}

events_and_others <- function(events, trials) {
  if (!is.numeric(trials) || length(trials) != length(events)) {
    refuse("`x` is a vector of events, so `n` must give the trials of each of its groups.")
  }
  check_numbers(events, "x")
  check_numbers(trials, "n")
  refuse_cells(events > trials, events, "x", "must not exceed `n`")
  rbind(others = c(trials - events), events = c(events))
}
