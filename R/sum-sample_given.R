#' Draw independent variables given an expression of them
#'
#' The expression is any tree of `+`, `-`, `*` and `/`, and of `&`, `|`, `!` and `xor()` on 0/1
#' variables, in which each of `x1`, `x2` and so on appears at most once.
#'
#' The engine depends on its form.
#'
#' * A weighted sum, or a product and quotient of positive variables, goes to the engines of
#'   [sample_given_sum()], and stays efficient for many variables and extreme values. Counts must
#'   have weights of 1 or -1 for that.
#' * A logical expression is sampled exactly.
#' * Anything else gets `"solve"`: it draws all variables but one from their priors, and solves for
#'   that one. Its weights degrade when `value` is far out in the tail, and the result then says so.
#'   Where counts alone can bring `value` about, as a zero factor does, it has a probability and not
#'   a density, and the draws are of those counts.
#'
#' Conditioning on a product needs its Jacobian. Li et al., cited in [sample_given_sum()], leave it
#' out, and every engine here includes it.
#'
#' @inheritParams sample_given_sum
#' @param constraint `formula`, such as `~ x1 * (x2 + x3)`.
#' @param value `numeric` or `logical`. The value of the expression.
#' @param ... `method`, `threads` and `control`, as for [sample_given_sum()].
#' @return As for [sample_given_sum()]. `log_evidence` is that of `value`, Jacobian included.
#' @examples
#' summary(sample_given(independent("gamma", shape = c(2, 1, 2)), ~ x1 * (x2 + x3), 4, 1e4))
#'
#' # Which part failed, given that the system did?
#' parts <- independent("binom", size = 1, prob = c(0.01, 0.1, 0.2))
#' colMeans(sample_given(parts, ~ x1 | (x2 & x3), TRUE, 1e4)$values)
#' @export
sample_given <- function(priors, constraint, value, n, ...) {
  check_names(list(...), c("method", "threads", "control"), "argument")
  laws <- distinct_laws(check_priors(priors))
  tree <- parse_constraint(constraint, length(laws$of_variable))
  value <- check_value(if (is.logical(value)) value + 0 else value, "value", FALSE)
  switches <- laws$of_variable[logical_leaves(tree)]
  if (!all(laws$discrete[switches] & laws$lower[switches] >= 0 & laws$upper[switches] <= 1)) {
    refuse("The logical operators in `constraint` need 0/1 variables, such as binom of size 1.")
  }
  drawn <- draw_given(priors, laws, tree, value, values_settings(laws, n, ...))
  given <- deparse1(if (is_formula(constraint)) constraint[[length(constraint)]] else constraint)
  replace(drawn, "read", paste0(priors_text(priors), ", given ", given, " = ", format(value)))
}

draw_given <- function(priors, laws, tree, value, settings) {
  sum <- as_sum(tree, value, laws)
  if (isTRUE(sum$plain) && length(tree$leaves) == length(laws$of_variable)) {
    return(draw_given_sum(laws, check_value(sum$total, "total", all(laws$discrete)), settings))
  }
  if (!is.null(sum) && settings$method %in% c("auto", "exact", "tilted")) {
    return(sample_linear(priors, tree, sum, laws, settings))
  }
  if (tree$op %in% logical_operators && is_logical_tree(tree)) {
    return(sample_logical(with_chances(tree, laws), value, laws, settings))
  }
  if (settings$method != "auto") {
    refuse("`method = \"", settings$method, "\"` cannot serve this `constraint`. Use \"auto\".")
  }
  collect_in_r(solving_sampler(tree, value, laws), "solve", laws, settings)
}

as_sum <- function(tree, value, laws) {
  used <- laws$of_variable[tree$leaves]
  sum <- linear_form(tree, logged = FALSE)
  logged <- is.null(sum) && all(laws$lower[used] >= 0 & !laws$discrete[used])
  if (logged) sum <- linear_form(tree, logged = TRUE)
  if (is.null(sum) || any(laws$discrete[used] & abs(sum$coefficients) != 1)) {
    return(NULL)
  }
  if (logged && value <= 0) refuse("`value` is impossible: this product is always positive.")
  c(sum, list(
    logged = logged, total = (if (logged) log(value) else value) - sum$constant,
    log_jacobian = if (logged) log(value) else 0, plain = !logged && all(sum$coefficients == 1)
  ))
}

# The variables outside the expression keep their priors.
sample_linear <- function(priors, tree, sum, laws, settings) {
  coefficients <- replace(numeric(length(laws$of_variable)), tree$leaves, sum$coefficients)
  used <- coefficients != 0
  summands <- distinct_laws(keep_variables(priors$groups, used), coefficients[used])
  drawn <- sample_summands(summand_laws(summands, sum$total, sum$logged), sum$total, settings)
  parts <- sweep(drawn$values, 2, coefficients[used], `/`)
  drawn$values <- if (all(used)) parts else draw_priors(laws, settings$draws)
  drawn$values[, used] <- if (sum$logged) exp(parts) else parts
  drawn$log_evidence <- drawn$log_evidence - sum$log_jacobian
  drawn
}

keep_variables <- function(groups, kept) {
  kept <- split(kept, rep(seq_along(groups), vapply(groups, `[[`, 0, "k")))
  groups <- Map(function(group, own) {
    group$parameters <- lapply(group$parameters, function(p) if (length(p) > 1) p[own] else p)
    replace(group, "k", sum(own))
  }, groups, kept)
  Filter(function(group) group$k > 0, groups)
}

sample_logical <- function(tree, value, laws, settings) {
  if (!value %in% 0:1 || tree$chances[value + 1] == 0) {
    refuse("`value` is impossible: `constraint` is never ", value, ".")
  }
  draw <- function(n) {
    values <- draw_priors(laws, n)
    values[, tree$leaves] <- draw_logical(tree, rep(value, n))
    list(values = values)
  }
  collect_in_r(draw, "exact", laws, settings, log(tree$chances[value + 1]))
}
