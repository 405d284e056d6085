#' The Cochran-Armitage test for trend, exactly
#'
#' Tests whether a share rises or falls over ordered groups, given the totals of each stratum. The
#' statistic \eqn{T} is the sum of the scores over the events. The two-sided test orders the
#' tables by \eqn{|T - ET|}, and shows \eqn{(T - ET)^2 / Var(T)}.
#'
#' @inheritParams exact_fisher
#' @param x The outcomes by group, in any form of [reading_data]:
#'
#' * A table with two rows and a column for each group, and perhaps strata as a third dimension. The
#'   second row holds the events.
#' * The same with two columns. The second holds the events, unless the first has a name such as
#'   `yes` or `events`.
#' * A `formula`: `outcome ~ group`, whose second outcome is the event, or
#'   `cbind(events, others) ~ group`. Either may end in `| strata`.
#' * As for [stats::prop.trend.test()], a `numeric` vector of events, with the trials `n`.
#' * A `factor` of outcomes, with the groups as the second argument.
#' @param scores `numeric`, `"midranks"` or `NULL`. The groups' scores. By default they are the
#'   values of a numeric variable, and otherwise 1, 2, 3 and so on.
#' @param alternative `character`. `"two.sided"`, `"greater"` if the share of events rises with the
#'   score, or `"less"`.
#' @param n `numeric` or `NULL`. The trials of a vector of events. Without their names, the trials
#'   come second and the scores third.
#' @param score `prop.trend.test()`'s name for `scores`.
#' @return A result of [exact_test()].
#' @family classical tests
#' @examples
#' tumours <- rbind(no = c(35, 29, 28, 27), yes = c(5, 6, 10, 12))
#' exact_trend(tumours, c(10, 20, 40, 80), alternative = "greater")
#' exact_trend(c(5, 6, 10, 12), c(40, 35, 38, 39))
#' exact_trend(am ~ gear, data = mtcars)
#' @export
exact_trend <- function(x, scores = NULL, alternative = "two.sided", ..., n = NULL, score = NULL,
                        data = NULL) {
  arguments <- arguments_in_order(c("x", companion_of(x), "scores", "alternative"))
  given <- arguments$values
  call <- arguments$call
  options <- run_options(call, given, companion_of(x))
  if (all(c("scores", "score") %in% names(given))) refuse("Give `scores` or `score`, not both.")
  alternative <- check_choice(given$alternative %||% "two.sided", "alternative", directions)
  reading <- read_data(kinds$outcomes, call, x, given["groups"], given[["data"]], given[["n"]])
  counts <- reading$counts
  scores <- trend_scores(given[["scores"]] %||% given[["score"]], reading)
  about <- about_test(
    "Exact Cochran-Armitage test for trend", reading, call, alternative,
    trend_text(reading, scores, alternative)
  )
  if (alternative == "two.sided") {
    return(association_test(reading, list(0:1, scores), options, about))
  }
  by_stratum <- apply(array(counts, c(dim(counts), 1)[1:3]), 3, function(stratum) {
    whole <- level_scores(scores, colSums(stratum))
    rbind(0, if (is.numeric(scores)) scores else (c(whole) + 1) / 2)
  })
  fiber <- independence_fiber(reading)
  statistic <- resolve_statistic("linear", NULL, c(by_stratum), NULL, fiber)
  classic_test(fiber, statistic, options, about, alternative)
}

trend_scores <- function(given, reading) {
  labels <- colnames(reading$counts)
  if (!is.null(given)) {
    return(level_values(given, "scores", labels, reading$by_row))
  }
  if (reading$has_coded_groups) {
    note("The groups are scored 1, 2, 3 and so on, not by their values. For those, set `scores`.")
  } else if (is.null(reading$scores)) {
    note_default_scores(list(dimnames = list(labels)))
  } else if (is_uneven(labels)) {
    note("The groups are scored by their values. For equal steps, set `scores`.")
  }
  reading$scores %||% seq_len(ncol(reading$counts))
}

trend_text <- function(reading, scores, alternative) {
  events <- level_names(reading, 1)[2]
  if (alternative != "two.sided" && reading$has_doubtful_events) {
    note("Took ", events, " for the events. For the other outcome, swap the two or `alternative`.")
  }
  paste0(
    if (alternative != "two.sided") "one-sided: ", "does the share of ", events,
    c(two.sided = " rise or fall", greater = " rise", less = " fall")[[alternative]], " over the ",
    if (is.numeric(scores)) paste("scores", listed(signif(scores, 6))) else "midranks", "?"
  )
}
