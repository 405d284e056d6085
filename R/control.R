#' Seeds, threads and controls
#'
#' Every verb that may sample takes `threads` and a named list `control`.
#'
#' @section Reproducibility:
#' Results follow [set.seed()], and are the same for any number of threads. The draws do depend on
#' the processor's vector width. To repeat them on another machine, give both the same `lanes`.
#'
#' @section Controls:
#' * `effort` (`numeric`, 1): multiplies the work budget, which allows about ten seconds of
#'   sampling on one core. The budget counts work, not time, so a seed fixes the result.
#' * `target_se` (`numeric`, 0.001): with `draws = NULL`, the standard error to stop at.
#' * `lanes` (`character`, `"auto"`): the instruction set, one of `"baseline"`, `"avx2"` and
#'   `"avx512"`. The default is the widest that the processor runs. ARM and Windows builds have
#'   only the baseline.
#'
#' @section Options:
#' * `exactable.threads`: the default for `threads`, 2 if unset.
#' * `exactable.memory`: the most bytes that a requested sample may take. If unset, it is half the
#'   memory of a Linux machine, and 8 GB elsewhere.
#' @examples
#' set.seed(1)
#' exact_test(UCBAdmissions, ~ .^2, threads = 1, control = list(target_se = 2e-5))
#' @name exactable_control
NULL

# Each control's default, and the check of a given value.
controls <- list(
  effort = list(1, function(x, name) check_positive(x, name, below = 1e6)),
  target_se = list(0.001, function(x, name) check_positive(x, name, below = 1)),
  lanes = list("auto", function(x, name) {
    check_choice(x, name, c("auto", "baseline", "avx2", "avx512"))
  })
)

table_methods <- c("auto", "direct", "sis")

# What the core needs to run a job. It takes its seed from R's generator.
run_settings <- function(method, draws, threads, control) {
  if (!is.null(control) && !is.list(control)) {
    refuse("`control` must be a list, such as `list(effort = 10)`, but it is ", shown(control), ".")
  }
  check_names(control, names(controls), "control")
  settings <- lapply(controls, `[[`, 1)
  for (name in names(Filter(Negate(is.null), control))) {
    settings[[name]] <- controls[[name]][[2]](control[[name]], paste0("control$", name))
  }
  c(settings, list(
    method = check_choice(method, "method", table_methods),
    draws = if (is.null(draws)) 0 else check_whole(draws, "draws", 1e15),
    threads = check_whole(threads, "threads", 1024),
    seed = floor(stats::runif(2) * 2^32)
  ))
}
