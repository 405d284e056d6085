#' Draw independent variables given their sum
#'
#' Draws the parts of a known total, and finds how likely that total was.
#'
#' @section Engines:
#' * `"exact"`: unweighted draws. Closed forms serve Poisson or normal variables, gamma variables
#'   with one rate, and binomial or negative binomial ones with one `prob`. Other counts are
#'   convolved.
#' * `"tilted"`: importance sampling for any priors. It tilts them so that the remaining mean
#'   follows the remaining total, and with heavy tails also lets one variable take the excess.
#'   Beyond a few hundred distinct priors, each value costs some microseconds.
#' * `"dysc"`: Li et al.'s dynamic scaling, extended to counts and to unequal variables. Outside
#'   the Poisson and gamma families, its weights collapse as the variables grow in number. Their
#'   sampler is stated for continuous variables. For counts, each proposal here keeps a chance of 0
#'   and of the whole remainder, without which some outcomes could never be drawn.
#' * `"unscaled"`: their baseline, which draws from the priors, cut off at what is left.
#' * `"auto"`: `"exact"` where it fits the work budget, and else `"tilted"`.
#'
#' The closed forms, `"dysc"` and `"unscaled"` use R's own distribution functions, on one thread.
#'
#' A prior may pile up within rounding error of an end, as a gamma of shape 0.001 does. `"tilted"`
#' follows that. The result is flagged if another importance sampler meets such a prior, if such
#' ends add up to the total, or if a variable's spread is under `1e-11` of its size.
#'
#' @references Li, L., Ramsundar, B. and Russell, S. (2013). Dynamic scaled sampling for
#'   deterministic constraints. *Proceedings of the 16th International Conference on Artificial
#'   Intelligence and Statistics*, JMLR W&CP 31.
#' @param priors `exactable_priors`, from [independent()].
#' @param total `numeric`. The sum.
#' @param n `numeric`. The number of draws.
#' @param method `character`. `"auto"`, `"exact"`, `"tilted"`, `"dysc"` or `"unscaled"`.
#' @inheritParams exact_test
#' @return A list of class `exactable_values`:
#' * `values`: a matrix with a row for each draw, and a column for each variable.
#' * `log_weights`: the log importance weights, all 0 if the draws need none. See [resample()].
#' * `log_evidence`, `log_evidence_se`: the log density of the total under the priors, or its log
#'   probability for counts, and the standard error of that.
#' * `engine`, `exact`, `draws`, `ess`, `reliable`: see [diagnostics()].
#'
#' `summary()` gives each variable's weighted mean, standard deviation and quantiles. `plot()` shows
#' the weighted histogram of the variable given as its argument `variable`.
#' @examples
#' drawn <- sample_given_sum(independent("lnorm", meanlog = 0:3), total = 20, n = 1e4)
#' drawn
#' summary(drawn)
#' plot(drawn, variable = 4)
#' @export
sample_given_sum <- function(priors, total, n, method = "auto",
                             threads = getOption("exactable.threads", 2), control = list()) {
  laws <- distinct_laws(check_priors(priors))
  total <- check_value(total, "total", all(laws$discrete))
  drawn <- draw_given_sum(laws, total, values_settings(laws, n, method, threads, control))
  replace(drawn, "read", paste0(priors_text(priors), ", given that they sum to ", format(total)))
}

draw_given_sum <- function(laws, total, settings) {
  summands <- summand_laws(laws, total)
  method <- settings$method
  if (method %in% c("dysc", "unscaled")) {
    return(collect_in_r(dynamic_scaling(laws, total, method == "dysc"), method, laws, settings))
  }
  known <- if (method != "tilted") known_sum(laws, total)
  if (!is.null(known)) {
    draw <- function(n) list(values = known$draw(n))
    return(collect_in_r(draw, "exact", laws, settings, known$log_evidence))
  }
  sample_summands(summands, total, settings)
}

check_value <- function(x, name, whole) {
  if (!is_number(x)) refuse("`", name, "` must be one finite number, but it is ", shown(x), ".")
  if (whole && abs(x) > 1e15) refuse("`", name, "` is ", x, ", and the limit for counts is 1e15.")
  if (whole && !is_fractional(x)) round(x) else as.double(x)
}

values_settings <- function(laws, n, method = "auto", threads = getOption("exactable.threads", 2),
                            control = list()) {
  n <- check_sample_size(n, 8 * length(laws$of_variable) + 8, "draws")
  methods <- c("auto", "exact", "tilted", "dysc", "unscaled")
  without_time_limit(run_settings(method, methods, n, threads, control))
}

sample_summands <- function(summands, total, settings) {
  if (!all(summands$discrete & is.finite(summands$upper - summands$lower))) {
    if (settings$method == "exact") {
      refuse("`method = \"exact\"` has no closed form for these priors. Use \"tilted\".")
    }
    settings$method <- "tilted"
  }
  fill_values(summands, settings, function(...) {
    found <- run_core(
      "core_sample_sum", list(laws = summands, total = total, settings = settings), ...
    )
    with_doubt(found, summands$doubt %||% doubt_about_piles(summands, ...))
  })
}

# `log_evidence` is given for exact draws.
collect_in_r <- function(draw, engine, laws, settings, log_evidence = NULL) {
  fill_values(laws, settings, function(...) {
    found <- in_core(core_collect(draw, engine, is.null(log_evidence), settings, ...))
    found$log_evidence <- log_evidence %||% found$log_evidence
    found$diagnostics$route <- replace(exact_diagnostics$route, c("engine", "reason"), list(
      engine,
      if (is.null(log_evidence)) "it suits the method and the constraint" else "a formula gives it"
    ))
    with_doubt(
      found, if (is.null(log_evidence)) doubt_about_spread(laws) %||% doubt_about_ends(laws)
    )
  })
}

with_doubt <- function(found, doubt) {
  if (!is.null(doubt)) found$diagnostics[c("reliable", "doubt")] <- list(FALSE, doubt)
  found
}

fill_values <- function(laws, settings, fill) {
  values <- unfilled("double", c(settings$draws, length(laws$of_variable)))
  log_weights <- numeric(settings$draws)
  found <- fill(values = values, log_weights = log_weights)
  new_result("exactable_values", found$diagnostics, c(
    list(values = values, log_weights = log_weights), found[c("log_evidence", "log_evidence_se")]
  ))
}
