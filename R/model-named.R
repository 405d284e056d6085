#' Named models for two-way tables
#'
#' Each function names a model, to pass as `model` to [fiber()] or to any verb.
#'
#' | Model | What it holds fixed |
#' | --- | --- |
#' | `quasi_independence()` | row sums, column sums and each diagonal cell |
#' | `symmetry()` | each sum `x[i, j] + x[j, i]` |
#' | `quasi_symmetry()` | those sums and the row sums |
#' | `linear_by_linear()` | row sums, column sums and the sum of score products |
#' | `hardy_weinberg()` | the count of each allele |
#'
#' All but `linear_by_linear()` need a square table, whose rows and columns are matched by
#' their labels. For `hardy_weinberg()`, `x[i, j]` counts the genotype with alleles `i` and `j`.
#' Fill one triangle, and leave the other as 0 or `NA`.
#'
#' @param row_scores,col_scores `numeric` or `NULL`. A score for each level, with at most four
#'   decimals. The default, 1, 2, 3 and so on, gives the model of uniform association.
#' @return An object of class `exactable_model`.
#' @examples
#' exact_test(occupationalStatus, quasi_symmetry())
#'
#' genotypes <- matrix(c(0, 3, 5, 3, NA, 1, 18, 7, NA, NA, 1, 5, NA, NA, NA, 2), 4)
#' exact_test(genotypes, hardy_weinberg(), statistic = "probability")
#' @name named_models
NULL

named_model <- function(label, ...) structure(list(label = label, ...), class = "exactable_model")

#' @rdname named_models
#' @export
quasi_independence <- function() named_model("quasi-independence")

#' @rdname named_models
#' @export
symmetry <- function() named_model("symmetry")

#' @rdname named_models
#' @export
quasi_symmetry <- function() named_model("quasi-symmetry")

#' @rdname named_models
#' @export
linear_by_linear <- function(row_scores = NULL, col_scores = NULL) {
  named_model(
    "linear-by-linear association",
    row_scores = whole_scores(row_scores, "row_scores"),
    col_scores = whole_scores(col_scores, "col_scores")
  )
}

#' @rdname named_models
#' @export
hardy_weinberg <- function() named_model("Hardy-Weinberg equilibrium")

#' @export
print.exactable_model <- function(x, ...) {
  note_unused(...)
  cat("Model: ", x$label, "\n", sep = "")
  invisible(x)
}

# Shifting or scaling the scores leaves the model as it is, so take the smallest whole ones.
whole_scores <- function(scores, name) {
  if (is.null(scores)) {
    return(NULL)
  }
  check_numbers(scores, name)
  refuse_cells(
    abs(scores * 1e4 - round(scores * 1e4)) > 1e-6, scores, name,
    "must have at most four decimals", "Round the scores."
  )
  whole <- round((as.vector(scores) - min(scores)) * 1e4)
  whole / common_divisor(whole)
}

score_products <- function(model, dim) {
  scores <- Map(function(name, levels) {
    given <- model[[name]] %||% (seq_len(levels) - 1)
    if (length(given) != levels) {
      refuse("`", name, "` must have ", levels, " scores, but it has ", length(given), ".")
    }
    given
  }, c("row_scores", "col_scores"), dim)
  products <- outer(scores[[1]], scores[[2]])
  if (max(products) > .Machine$integer.max) {
    refuse("`row_scores` and `col_scores` have too many digits. Round them.")
  }
  products
}

# Stacks groupings of the cells into constraints, one for each group. NA is in no group.
grouped_constraints <- function(groups, values = list(1)) {
  groups <- lapply(groups, function(group) match(group, sort(unique(as.vector(group)))))
  sizes <- vapply(groups, function(group) max(0, group, na.rm = TRUE), 0)
  row <- unlist(Map(`+`, groups, cumsum(sizes) - sizes))
  cells <- length(groups[[1]])
  value <- unlist(lapply(rep_len(values, length(groups)), rep_len, cells))
  sparse_constraints(row, rep(seq_len(cells), length(groups)), value * !is.na(row), sum(sizes))
}

genotype_model <- function(i, j, counts) {
  filled <- function(cells) any(counts[cells] != 0, na.rm = TRUE)
  if (filled(i < j) && filled(i > j)) {
    refuse(
      "`hardy_weinberg()` needs each genotype once, but `x` has counts on both sides of its ",
      "diagonal. Keep one triangle."
    )
  }
  unused <- if (filled(i < j) || anyNA(counts[i > j])) i > j else i < j
  list(
    constraints = sparse_constraints(
      c(i, j), rep(seq_along(i), 2), c(1 + (i == j), i != j), nrow(i)
    ),
    zeros = which(unused), odds = 1 + as.vector(i != j)
  )
}

is_square_model <- function(model) !identical(model$label, "linear-by-linear association")

resolve_named_model <- function(model, shape) {
  dim <- shape$dim
  square <- is_square_model(model)
  if (length(dim) != 2 || square && dim[1] != dim[2]) {
    refuse(
      "`model` is ", model$label, ", which needs a ", if (square) "square ",
      "two-way table, but `x` is ", dim_text(dim), "."
    )
  }
  i <- .row(dim)
  j <- .col(dim)
  pair <- pmin(i, j) + dim[1] * pmax(i, j)
  grouped <- function(...) list(constraints = grouped_constraints(...))
  fields <- switch(model$label,
    "quasi-independence" = grouped(list(i, j, ifelse(i == j, i, NA))),
    "symmetry" = grouped(list(pair)),
    "quasi-symmetry" = grouped(list(pair, i, j)),
    "Hardy-Weinberg equilibrium" = genotype_model(i, j, shape$counts),
    grouped(list(i, j, 0 * i), list(1, 1, score_products(model, dim)))
  )
  c(list(label = model$label), fields)
}
