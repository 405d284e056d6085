# The distinct laws among some priors, as columns, with `of_variable` to say which each one has.
# `a` and `b` are a family's first two parameters, but a negative binomial's `b` is mu / size.

# Calls a group's "d", "p" or "q" function, for the variables `at` in it.
call_family <- function(group, kind, x, at, ...) {
  fun <- if (group$family == "own") {
    group$functions[[kind]] %||% refuse("This method needs the `", kind, "` function of `family`.")
  } else {
    getExportedValue("stats", paste0(kind, group$family))
  }
  parameters <- lapply(group$parameters, function(p) if (length(p) > 1) p[at] else p)
  if (group$family == "nbinom" && !is.null(parameters$mu)) parameters$prob <- NULL
  do.call(fun, c(list(x), parameters, ...))
}

is_constant <- function(x) length(x) < 2 || is.atomic(x) && isTRUE(all(x == x[1]))

group_laws <- function(group, coefficient) {
  varying <- Filter(function(p) !is_constant(p), c(group$parameters, list(coefficient)))
  key <- if (length(varying) > 0) do.call(paste, unname(varying))
  at <- if (is.null(key)) 1L else which(!duplicated(key))
  quantile_at <- function(p) call_family(group, "q", rep(p, length(at)), at)
  parameter <- function(i) {
    if (length(group$parameters) < i) 0 * at else rep_len(group$parameters[[i]], group$k)[at]
  }
  laws <- list(
    family = rep(group$family, length(at)), at = at, a = parameter(1), b = parameter(2),
    coefficient = coefficient[at], lower = quantile_at(0), upper = quantile_at(1),
    low = quantile_at(0.16), center = quantile_at(0.5), high = quantile_at(0.84),
    far = quantile_at(1 - 1e-6)
  )
  if (anyNA(laws, recursive = TRUE) || any(lengths(laws) != length(at))) {
    refuse("The `q` of `family` must give a number for each probability, 0 and 1 included.")
  }
  if (group$family == "binom") laws$lower <- laws$a * (laws$b == 1)
  if (group$family == "nbinom") {
    laws$b <- if (is.null(group$parameters$mu)) (1 - laws$b) / laws$b else parameter(3) / laws$a
  }
  discrete <- group$functions$discrete %||% (group$family %in% c("pois", "binom", "nbinom"))
  c(laws, list(
    discrete = rep(discrete, length(at)),
    of_variable = if (is.null(key)) rep(1L, group$k) else match(key, key[at]),
    heavy = group$family %in% c("lnorm", "t", "own") | group$family == "weibull" & laws$a < 1
  ))
}

distinct_laws <- function(groups, coefficients = 1) {
  sizes <- vapply(groups, `[[`, 0, "k")
  coefficients <- rep_len(coefficients, sum(sizes))
  parts <- Map(function(group, before) {
    group_laws(group, coefficients[before + seq_len(group$k)])
  }, groups, cumsum(sizes) - sizes)
  counts <- vapply(parts, function(part) length(part$at), 0)
  laws <- do.call(Map, c(list(c), parts))
  laws$of_variable <- laws$of_variable + rep(cumsum(counts) - counts, sizes)
  group_of <- rep(seq_along(groups), counts)
  at <- laws$at
  laws$own_functions <- lapply(groups, `[[`, "functions") # for workers to find their globals
  laws$call <- function(law, kind, x, ...) {
    call_family(groups[[group_of[law]]], kind, x, at[law], ...)
  }
  laws
}

# The laws of coefficient * x, or of coefficient * log(x), cut to what the total leaves possible.
summand_laws <- function(laws, total, logged = FALSE) {
  of_x <- function(x) laws$coefficient * if (logged) log(pmin(pmax(x, 1e-300), 1e300)) else x
  laws$piles <- end_piles(laws)
  laws$doubt <- doubt_about_spread(laws) %||% if (logged) doubt_about_ends(laws, 1)
  ends <- list(of_x(laws$lower), of_x(laws$upper))
  lower <- do.call(pmin, ends)
  upper <- do.call(pmax, ends)
  copies <- tabulate(laws$of_variable, length(lower))
  others <- function(bound, endless) {
    infinite <- is.infinite(bound)
    finite <- ifelse(infinite, 0, bound)
    ifelse(sum(copies * infinite) > infinite, endless, sum(copies * finite) - finite)
  }
  check_total(total, sum(copies * lower), sum(copies * upper), all(laws$discrete))
  laws$lower <- pmax(lower, total - others(upper, Inf))
  laws$upper <- pmin(upper, total - others(lower, -Inf))
  laws$lower[laws$discrete] <- ceiling(laws$lower[laws$discrete])
  laws$upper[laws$discrete] <- floor(laws$upper[laws$discrete])
  if (any(laws$lower > laws$upper)) refuse("No values of these variables add up to the total.")
  laws$spread <- pmax(abs(of_x(laws$high) - of_x(laws$low)) / 2, laws$discrete, 1e-200)
  laws$center <- of_x(laws$center)
  laws$extent <- pmin(pmax(abs(of_x(laws$far)), abs(total)), 1e280)
  laws$own_density <- function(law, x) laws$call(law, "d", x, log = TRUE)
  c(laws, list(logged = logged))
}

check_total <- function(total, least, most, counts) {
  if (counts && total != round(total)) {
    refuse("The total of counts must be a whole number, but it is ", total, ".")
  }
  if (total < least || total > most || !counts && total %in% c(least, most)) {
    refuse(
      "The total is impossible: these variables add up to ", if (!counts) "strictly ", "between ",
      least, " and ", most, ", and it is ", total, "."
    )
  }
}
