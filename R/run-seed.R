# A call takes its seed from R's generator without moving that on. Only a result that has draws in
# it does, so an exact call leaves the user's stream alone.

use_seed <- function() invisible(stats::runif(2))

keeping_seed <- function(code) {
  state <- get0(".Random.seed", globalenv(), inherits = FALSE)
  on.exit({
    if (!is.null(state)) {
      assign(".Random.seed", state, globalenv()) # nolint: object_name_linter.
    } else if (exists(".Random.seed", globalenv(), inherits = FALSE)) {
      rm(".Random.seed", envir = globalenv())
    }
  })
  code
}
