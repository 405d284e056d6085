#' Priors for independent variables
#'
#' Describes `k` independent variables of one family, for [sample_given_sum()] and
#' [sample_given()]. `c()` joins several such sets.
#'
#' The families and their parameters are R's own: `"pois"`, `"binom"`, `"nbinom"`, `"geom"`,
#' `"exp"`, `"gamma"`, `"lnorm"`, `"weibull"`, `"unif"`, `"beta"`, `"norm"` and `"t"`, without
#' `ncp`.
#'
#' A family of your own is a list with its density `d`, which must take `log = TRUE`, and its
#' quantile function `q`. Add `discrete = TRUE` for counts, and the distribution function `p` to use
#' `"dysc"` or `"unscaled"`. It runs on one thread, and more slowly.
#'
#' @param family `character`, or a `list` of functions.
#' @param k `numeric` or `NULL`. The number of variables. The default is the length of the longest
#'   parameter.
#' @param ... `numeric`. The parameters, by name, recycled to length `k`. For `c()`, sets of priors.
#' @return An object of class `exactable_priors`. It is plain data, which [saveRDS()] can store.
#' @examples
#' c(independent("pois", lambda = 1:3), independent("nbinom", 2, size = 2, mu = 4))
#' independent(list(d = dlogis, q = qlogis), 10, scale = 2)
#' @export
independent <- function(family, k = NULL, ...) {
  parameters <- list(...)
  own <- if (is.list(family)) check_own_family(family)
  if (is.null(own) && !isTRUE(family %in% names(families))) {
    refuse(
      "`family` must be one of ", quoted(names(families)), ", or a list of functions, but it is ",
      shown(family), "."
    )
  }
  check_names(
    parameters, if (is.null(own)) names(families[[family]]) else setdiff(names(parameters), ""),
    "parameter"
  )
  k <- check_whole(k %||% max(1, lengths(parameters)), "k", max_cells)
  for (name in names(parameters)) {
    check_numbers(parameters[[name]], name)
    if (k %% length(parameters[[name]]) != 0) {
      refuse("`", name, "` has ", length(parameters[[name]]), " values, but `k` is ", k, ".")
    }
  }
  parameters <- lapply(parameters, function(x) rep_len(as.double(x), if (length(x) > 1) k else 1))
  group <- if (is.null(own)) standard_family(family, parameters) else list(
    family = "own", parameters = parameters, functions = own
  )
  new_priors(list(c(group, list(k = k, label = if (is.null(own)) family else "own family"))))
}

new_priors <- function(groups) {
  structure(list(format = format_version, groups = groups), class = "exactable_priors")
}

check_priors <- function(priors, name = "priors") {
  if (!inherits(priors, "exactable_priors")) {
    refuse("`", name, "` must come from `independent()`, but it is ", shown(priors), ".")
  }
  check_format(priors, name)
  priors$groups
}

#' @rdname independent
#' @export
c.exactable_priors <- function(...) {
  new_priors(do.call(c, lapply(unname(list(...)), check_priors, "Each argument of c()")))
}

#' @export
print.exactable_priors <- function(x, ...) {
  note_unused(...)
  cat("Independent priors: ", priors_text(x), "\n", sep = "")
  invisible(x)
}

priors_text <- function(priors) {
  toString(vapply(priors$groups, function(group) paste(with_commas(group$k), group$label), ""))
}

# Each family's parameters, with their defaults. NA must be given, and NaN is an alternative.
families <- list(
  pois = c(lambda = NA), binom = c(size = NA, prob = NA),
  nbinom = c(size = NA, prob = NA, mu = NaN),
  geom = c(prob = NA), exp = c(rate = 1), gamma = c(shape = NA, rate = 1, scale = NaN),
  lnorm = c(meanlog = 0, sdlog = 1), weibull = c(shape = NA, scale = 1), unif = c(min = 0, max = 1),
  beta = c(shape1 = NA, shape2 = NA), norm = c(mean = 0, sd = 1), t = c(df = NA)
)

check_parameter <- function(x, name, family) {
  check <- function(bad, rule) refuse_cells(bad, x, name, rule)
  if (name == "prob") check(x > 1, "must be at most 1")
  if (family == "binom" && name == "size") check(is_fractional(x), "must be whole")
  if (family %in% c("pois", "binom") || name == "mu") {
    check(x < 0, "must not be negative")
  } else if (!name %in% c("meanlog", "mean", "min", "max")) {
    check(x <= 0, "must be positive")
  }
}

# Fills in defaults, and writes special cases as the general family.
standard_family <- function(family, given) {
  for (name in names(given)) check_parameter(given[[name]], name, family)
  defaults <- families[[family]]
  alternative <- names(defaults)[is.nan(defaults)]
  if (any(alternative %in% names(given))) {
    usual <- names(defaults)[2]
    if (usual %in% names(given)) refuse("Give `", usual, "` or `", alternative, "`, not both.")
    size <- given$size %||% NA
    given[[usual]] <- if (family == "gamma") 1 / given$scale else size / (size + given$mu)
  }
  parameters <- utils::modifyList(as.list(defaults), given)[!is.nan(defaults)]
  # `prob` rounds to 1 when the size is large, so `mu` is kept beside it.
  parameters$mu <- given$mu
  for (name in names(Filter(anyNA, parameters))) refuse("`", name, "` is needed for ", family, ".")
  if (family == "unif" && any(parameters$min >= parameters$max)) {
    refuse("`min` must be below `max`.")
  }
  switch(family,
    exp = list(family = "gamma", parameters = c(list(shape = 1), parameters)),
    geom = list(family = "nbinom", parameters = c(list(size = 1), parameters)),
    list(family = family, parameters = parameters)
  )
}

check_own_family <- function(family) {
  check_names(family, c("d", "p", "q", "r", "discrete"), "part of `family`")
  if (!is.function(family[["d"]]) || !is.function(family[["q"]])) {
    refuse("Your own `family` needs a density `d` and a quantile function `q`.")
  }
  family$discrete <- check_flag(family$discrete %||% FALSE, "family$discrete")
  family
}
