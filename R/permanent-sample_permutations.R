#' Draw weighted permutations
#'
#' Draws permutations \eqn{\sigma} with probability proportional to \eqn{\prod_i x_{i,\sigma(i)}}.
#' For a 0/1 matrix they are uniform over the permutations that it allows.
#'
#' `"exact"` and `"rejection"` give independent draws from that law. `"nis"` and `"sis"` give
#' weighted draws. `"auto"` gives unweighted ones where they fit the work budget, and else `"sis"`.
#'
#' @param x A nonnegative `numeric` or `logical` matrix, or a `Matrix`, with at least as many
#'   columns as rows.
#' @param n `numeric`. The number of permutations.
#' @inheritParams permanent
#' @return A list of class `exactable_permutations`:
#' * `permutations`: an integer matrix with a row for each draw. Entry `i` is the column of row `i`.
#' * `log_weights`: the log importance weights, up to a constant; all 0 if the draws need none.
#' * `engine`, `exact`, `draws`, `ess`, `reliable`: see [diagnostics()].
#' @examples
#' # Secret Santa: nobody draws their own name.
#' sample_permutations(1 - diag(6), 3)$permutations
#' @export
sample_permutations <- function(x, n, method = "auto", threads = getOption("exactable.threads", 2),
                                control = list()) {
  entries <- matrix_entries(x, signed = FALSE)
  if (nrow(x) > ncol(x)) {
    refuse("`x` has more rows than columns, so some row would get none. Use `t(x)`.")
  }
  n <- check_sample_size(n, 8 * nrow(x) + 4 * ncol(x) + 24, "permutations")
  settings <- without_time_limit(run_settings(method, permanent_methods, NULL, threads, control))
  columns <- matrix(0L, nrow(x), n)
  log_weights <- numeric(n)
  diagnostics <- run_core(
    "core_sample_permutations", list(entries = entries, settings = settings), columns, log_weights
  )
  permutations <- t(columns + 1L)
  colnames(permutations) <- rownames(x)
  new_result("exactable_permutations", diagnostics, list(
    permutations = permutations, log_weights = log_weights, read = entries_text(entries)
  ))
}

#' @export
print.exactable_permutations <- function(x, ...) {
  note_unused(...)
  dim <- dim(x$permutations)
  writeLines(c(paste(with_commas(dim[1]), "permutations of", dim[2], "rows"), footer_lines(x)))
  invisible(x)
}
