#' @description
#' Start with [exact_test()] for a model's fit, [exact_glm()] for the size of an effect, or
#' [exact_fisher()] and the other classical tests. [fiber()] describes a model,
#' [null_distribution()] and [sample_tables()] explore it, and [diagnostics()] says how far to trust
#' a simulation. [exactable_control] covers seeds, threads and the work budget.
#' @useDynLib exactable, .registration = TRUE
#' @importFrom Rcpp sourceCpp
#' @keywords internal
"_PACKAGE"
