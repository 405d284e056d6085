#' The Cochran-Mantel-Haenszel test, exactly
#'
#' Takes the arguments of [stats::mantelhaen.test()], and tests that rows and columns are
#' independent within each stratum. For 2 x 2 strata it gives the answers of `exact = TRUE`, with
#' the common odds ratio. Larger strata get the exact law of the generalised statistic (Landis,
#' Heyman and Koch 1978). A two-way table is one stratum.
#'
#' @inheritParams exact_fisher
#' @param x A table whose third dimension is the strata, or a two-way table, in any form of
#'   [reading_data]. In a formula the strata come after a bar, as in `~ arm + cured | centre`.
#' @param y,z `factor` or `NULL`. The second factor and the strata, if `x` is the first factor.
#' @param scores `list` or `NULL`. Scores for the rows and for the columns. Each is `NULL` for
#'   levels with no order, `numeric`, or `"midranks"`, which ranks the cases within each stratum.
#'   `list(NULL, "midranks")` gives Kruskal and Wallis's test, with the groups as rows. If the two
#'   are named after the variables, they may come in either order.
#' @param correct,exact Not needed: the test is exact. Other values are ignored with a message.
#' @inherit exact_fisher return
#' @references
#' Landis, J. R., Heyman, E. R. and Koch, G. G. (1978). Average partial association in three-way
#' contingency tables. *International Statistical Review* 46, 237-254.
#' @family classical tests
#' @examples
#' exact_mantelhaen(UCBAdmissions)
#' exact_mantelhaen(mtcars$gear, mtcars$carb, scores = list(NULL, "midranks"))
#' @export
exact_mantelhaen <- function(x, y = NULL, z = NULL, alternative = "two.sided", correct, exact,
                             conf.level = 0.95, # nolint: object_name_linter.
                             or = 1, midp = FALSE, tsmethod = NULL, scores = NULL, ...,
                             data = NULL) {
  call <- match.call()
  options <- run_options(call, list(...))
  reading <- read_data(kinds$strata, call, x, list(y = y, z = z), data)
  title <- "Exact Cochran-Mantel-Haenszel test"
  if (any(dim(reading$counts)[1:2] != 2) || !is.null(scores)) {
    note_no_odds_ratio(call, reading$counts, has_scores = !is.null(scores))
    scores <- if (!is.null(scores)) side_scores(scores, reading)
    return(association_test(reading, scores, options, about_test(title, reading, call)))
  }
  question <- odds_ratio_question(call, or, alternative, conf.level, midp, tsmethod)
  odds_ratio_test("strata", reading, question, options, title, call)
}

side_scores <- function(scores, reading) {
  if (!is.list(scores) || length(scores) != 2) {
    refuse("`scores` must be a list of two, as in `list(NULL, \"midranks\")`.")
  }
  counts <- reading$counts
  variables <- dimension_names(counts, reading$variables)[1:2]
  variable_scores(scores, variables, list(rownames(counts), colnames(counts)))
}

association_test <- function(reading, scores, options, about) {
  counts <- reading$counts
  strata <- array(as.double(counts), c(dim(counts), 1)[1:3])
  parts <- lapply(asplit(strata, 3), stratum_association, scores = scores)
  total <- function(name) Reduce(`+`, lapply(parts, `[[`, name))
  statistic <- score_statistic(
    do.call(rbind, lapply(parts, `[[`, "scores")),
    list(mean = total("mean"), covariance = total("covariance"))
  )
  classic_test(independence_fiber(reading), statistic, options, about)
}

# One stratum's scores of the cells, and the moments of their sums less the observed ones.
stratum_association <- function(counts, scores) {
  n <- max(sum(counts), 1)
  sides <- Map(function(totals, given) {
    levels <- level_scores(given, totals)
    mean <- colSums(levels * totals / n)
    list(
      scores = levels, mean = mean,
      covariance = crossprod(sweep(levels, 2, mean) * sqrt(totals / n))
    )
  }, list(rowSums(counts), colSums(counts)), scores %||% list(NULL))
  both <- function(name) kronecker(sides[[2]][[name]], sides[[1]][[name]])
  centred <- lapply(sides, function(side) sweep(side$scores, 2, side$mean))
  list(
    scores = both("scores"), mean = -c(crossprod(centred[[1]], counts %*% centred[[2]])),
    covariance = n^2 / max(n - 1, 1) * both("covariance")
  )
}

# A matrix with a row for each level. Scores are made small and whole where they can be.
level_scores <- function(given, totals) {
  if (is.null(given)) {
    return(diag(length(totals))[, seq_len(max(length(totals) - 1, 1)), drop = FALSE])
  }
  if (identical(given, "midranks")) {
    return(cbind(2 * cumsum(totals) - totals))
  }
  if (!is.numeric(given) || length(given) != length(totals) || !all(is.finite(given))) {
    refuse(
      "`scores` must be \"midranks\", or a finite number for each of the ", length(totals),
      " levels, but it is ", shown(given), "."
    )
  }
  whole <- whole_multiple(c(given))
  cbind(if (is.null(whole)) given - min(given) else whole - min(whole))
}
