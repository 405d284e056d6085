#' McNemar's and Bowker's tests, exactly
#'
#' Takes the arguments of [stats::mcnemar.test()], and tests a square table of pairs for symmetry.
#' In a 2 x 2 table that is a binomial test on the pairs that disagree, and the odds ratio is
#' `x[1, 2] / x[2, 1]`. A larger table gets Bowker's test.
#'
#' @inheritParams exact_fisher
#' @param x A square table of pairs, in any form of [reading_data]. The two answers are matched by
#'   their labels. For data with a row for each answer, use `answer ~ time | subject`.
#' @param correct Not needed. `TRUE` is ignored with a message.
#' @inherit exact_fisher return
#' @family classical tests
#' @examples
#' exact_mcnemar(matrix(c(28, 7, 13, 27), 2))
#' exact_mcnemar(rbind(c(45, 13, 5), c(8, 18, 30), c(9, 25, 40)))
#' @export
exact_mcnemar <- function(x, y = NULL, correct, or = 1, alternative = "two.sided",
                          conf.level = 0.95, # nolint: object_name_linter.
                          midp = FALSE, tsmethod = "central", ..., data = NULL) {
  call <- match.call()
  options <- run_options(call, list(...))
  reading <- read_data(kinds$pairs, call, x, list(y = y), data)
  if (nrow(reading$counts) != 2) {
    note_no_odds_ratio(call, reading$counts)
    about <- about_test("Bowker's exact test of symmetry", reading, call)
    return(classic_test(reading_fiber(reading, symmetry()), "pearson", options, about))
  }
  question <- odds_ratio_question(call, or, alternative, conf.level, midp, tsmethod)
  odds_ratio_test("pairs", reading, question, options, "McNemar's exact test", call)
}
