#' Exact logistic and Poisson regression
#'
#' Estimates each coefficient from the law of its sufficient statistic \eqn{T}, given those of all
#' the other terms. That law has no other unknown, so the intervals and p-values hold in small
#' samples, and under separation, where [stats::glm()] diverges.
#'
#' The estimate maximises the conditional likelihood (`"cmle"`). Where \eqn{T} is at an end of its
#' range there is no maximum. The estimate is then the median-unbiased one (`"mue"`), at which the
#' observed value has a chance of one half, and one limit is infinite. Each finite limit puts
#' `(1 - level) / 2` in one tail, and the p-value is twice the smaller tail.
#'
#' A continuous covariate can leave another term's \eqn{T} with only one possible value. That law is
#' *degenerate*, and the row is `NA`. Round or group the covariate.
#'
#' @section Sampling:
#' Exact laws are sought for as many coefficients at once as there are `threads`. One that does not
#' fit the budget is sampled, at the estimate, near each limit, and in steps to 0. By default that
#' goes on until `mc.error` is under 1% of the interval's half-width and `p.value.se` under 10% of
#' the p-value, or the budget is spent. A row is `reliable` if every run is (see [diagnostics()]),
#' the runs reach the limits, and an infinite limit is proven.
#'
#' @param formula `formula`, as for [stats::glm()], or a fitted `glm`.
#' @param family `binomial` with the logit link or `poisson` with the log link, as for `glm()`.
#' @param data `data.frame`. Holds the variables.
#' @param strata `formula` or `NULL`. Matched sets, as in `~ set`. Each has an intercept of its own,
#'   which is conditioned away.
#' @param parm `character` or `NULL`. The coefficients to estimate. The default is all but the
#'   intercept.
#' @param level `numeric`. The confidence level.
#' @param midp `logical`. Whether the observed value counts by half, in limits and p-values. Mid-p
#'   intervals are shorter. They cover at about their level, not always at least it.
#' @inheritParams exact_test
#' @param ... For a formula, `subset`, `weights`, `na.action` and `offset`, as for `glm()`.
#' @param draws `numeric` or `NULL`. The draws in each run, where a law is sampled.
#' @return A list of class `exactable_glm`. See [exactable_glm_methods] for what it shows.
#' @references
#' Mehta, C. R. and Patel, N. R. (1995). Exact logistic regression: theory and examples.
#' *Statistics in Medicine* 14, 2143-2160.
#' @examples
#' # Every car with five gears is manual and none with three is, so glm() diverges.
#' exact_glm(am ~ gear + vs, binomial, mtcars)
#'
#' exact_glm(case ~ spontaneous + induced, binomial, infert, strata = ~stratum)
#' @export
exact_glm <- function(formula, family, data, strata = NULL, parm = NULL, level = 0.95, midp = FALSE,
                      threads = getOption("exactable.threads", 2), control = list(), ...,
                      method = "auto", draws = NULL) {
  call <- match.call()
  fitted <- inherits(formula, "glm")
  extra <- match.call(expand.dots = FALSE)$...
  check_names(extra, c(
    setdiff(names(formals()), "..."), if (!fitted) c("subset", "weights", "na.action", "offset")
  ), "argument")
  if (!is.null(strata) && !(inherits(strata, "formula") && length(strata) == 2)) {
    refuse("`strata` must be a formula such as `~ set`, but it is ", shown(strata), ".")
  }
  regression <- if (fitted) {
    if (!missing(family) || !missing(data)) refuse("A fitted `glm` sets `family` and `data`.")
    fitted_regression(formula, strata)
  } else if (inherits(formula, "formula")) {
    call$formula <- formula
    formula_regression(call, if (!missing(family)) family, strata, parent.frame())
  } else {
    refuse("`formula` must be a formula or a fitted `glm`, but it is ", shown(formula), ".")
  }
  level <- check_positive(level, "level", below = 1)
  test <- effect_test(midp = midp)
  if (is.list(control) && !is.null(control[["moves"]])) {
    refuse("`control$moves` cannot apply, as each coefficient has a fiber of its own.")
  }
  settings <- table_settings(list(binary = FALSE), method, draws, threads, control)
  problems <- lapply(columns_named(parm, regression), coefficient_problem, regression = regression)
  posed <- vapply(problems, is.list, NA)
  found <- run_core("core_regression", list(
    coefficients = unname(problems[posed]), settings = settings, level = level, test = test
  ))
  effects <- replace(problems, posed, Map(as_effect, found$laws, problems[posed]))
  for (term in names(Filter(is.character, effects))) note_no_estimate(term, effects[[term]])
  new_result("exactable_glm", verdict_on(Filter(is.list, effects), found$diagnostics), list(
    coefficients = effect_rows(effects, level, test), level = level, midp = midp, effects = effects,
    regression = regression, settings = settings, read = regression$read, call = match.call()
  ))
}

columns_named <- function(parm, regression) {
  names <- colnames(regression$design)
  parm <- parm %||% names[regression$assign != 0]
  if (length(parm) == 0) refuse("`formula` has no term to estimate. Add one, or set `parm`.")
  if (!is.character(parm) || !all(parm %in% names)) {
    refuse("`parm` must name coefficients. Choose from ", quoted(names), ".")
  }
  stats::setNames(match(unique(parm), names), unique(parm))
}

# Why a coefficient has no estimate, by the name of the reason.
no_estimate <- c(
  aliased = "the other terms or the strata determine it",
  degenerate = "its law is degenerate, as the other terms leave its statistic one value",
  looks_degenerate = "its law looks degenerate, as every draw gave its statistic the same value",
  unreached = "no run of draws came near the observed data"
)

# An effect is a coefficient's laws at the `null` and near the estimate, with their `errors`,
# `diagnostics` and `unit`, and any `far` p-value. Or it is the reason that there is none.
as_effect <- function(laws, problem) {
  if (laws$outcome == "found") c(laws[-1], problem["unit"]) else no_estimate[laws$outcome]
}

note_no_estimate <- function(term, why) {
  note(
    "`", term, "` is NA: ", why, ".",
    if (!names(why) %in% c("aliased", "unreached")) {
      " Round or group the other covariates, or drop one."
    },
    class = "exactable_no_estimate", fields = list(term = term, reason = names(why))
  )
}

# `joined` has the figures of all the effects together.
verdict_on <- function(effects, joined) {
  parts <- lapply(effects, `[[`, "diagnostics")
  doubts <- Filter(nzchar, vapply(parts, `[[`, "", "doubt"))
  if (length(doubts) > 0) {
    joined[c("reliable", "doubt")] <- list(
      FALSE, paste0("for `", names(doubts)[1], "`, ", doubts[[1]])
    )
  }
  joined$engine <- toString(unique(strsplit(joined$engine, ", ")[[1]]))
  routes <- Map(function(part, term) {
    c(list(term = rep(term, length(part$route$engine))), part$route)
  }, parts, names(parts))
  if (length(routes) > 0) joined$route <- Reduce(function(a, b) Map(c, a, b), routes)
  joined
}

effect_rows <- function(effects, level, test) {
  numbers <- vapply(effects, function(effect) {
    if (!is.list(effect)) {
      return(rep(NA_real_, 10))
    }
    found <- in_core(core_effect(effect$law, level, test))
    p <- in_core(core_effect_p_values(effect$null, 0, test))
    logs <- effect$far %||% list(log = log(p), log_se = effect$errors[2], is_bound = p < 1e-307)
    if (!is.null(effect$far)) p <- max(exp(logs$log), .Machine$double.xmin)
    c(
      found[1:3] / effect$unit, found[4], p, if (logs$is_bound) 0 else p * logs$log_se,
      effect$errors[1] / effect$unit, unlist(logs[c("log", "log_se", "is_bound")])
    )
  }, numeric(10))
  dimnames(numbers) <- NULL
  diagnosed <- function(name, missing) {
    unname(vapply(effects, function(x) if (is.list(x)) x$diagnostics[[name]] else missing, missing))
  }
  list2DF(list(
    term = names(effects), estimate = numbers[1, ],
    estimator = c("cmle", "mue")[abs(numbers[4, ]) + 1], conf.low = numbers[2, ],
    conf.high = numbers[3, ], p.value = numbers[5, ], p.value.se = numbers[6, ],
    mc.error = numbers[7, ], engine = diagnosed("engine", NA_character_),
    reliable = diagnosed("reliable", NA), log.p.value = numbers[8, ],
    log.p.value.se = numbers[9, ], p.value.is.bound = numbers[10, ] == 1
  ))
}
