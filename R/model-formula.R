# The margins that a formula names in a table.

# Renames each variable by its position, so that terms() can expand the formula. A number is a
# position, but where none above 1 is used, `- 1` and `+ 0` speak of the intercept. Every margin
# fixes the total anyway, so they change nothing.
formula_margins <- function(formula, shape) {
  right <- formula[[length(formula)]]
  symbols <- paste0("v", seq_along(shape$dim))
  numbers <- unlist(Filter(is.numeric, leaves_of(right)))
  by_position <- any(!numbers %in% 0:1)
  rename <- function(term, removed = FALSE) {
    if (identical(term, quote(.))) {
      return(str2lang(paste0("(", paste(symbols, collapse = " + "), ")")))
    }
    if (!by_position && is.numeric(term) && (term == 0 || removed)) {
      return(term)
    }
    if (!is_operation(term)) {
      return(as.name(symbols[leaf_position(term, shape, !by_position)]))
    }
    for (i in operands_of(term)) {
      term[[i]] <- rename(term[[i]], identical(term[[1]], quote(`-`)) && i == length(term))
    }
    term
  }
  renamed <- call("~", rename(right))
  terms <- tryCatch(stats::terms(stats::as.formula(renamed)), error = function(e) {
    refuse("`model` is not a valid formula: ", conditionMessage(e), ".")
  })
  factors <- attr(terms, "factors")
  if (length(factors) == 0 && attr(terms, "intercept") == 0) {
    refuse("`model` has no term and no intercept. Add a variable.")
  }
  lapply(colnames(factors), function(term) {
    which(symbols %in% rownames(factors)[factors[, term] > 0])
  })
}

leaf_position <- function(leaf, shape, may_be_intercept) {
  if (is.call(leaf) && !leaf_name(leaf) %in% variable_names(shape)) {
    refuse(
      "`model` may only combine the table's variables, but it holds `", deparse1(leaf),
      "`. For scores or covariates, give a configuration matrix or a fitted `glm`."
    )
  }
  if (may_be_intercept && is.numeric(leaf) && length(shape$dim) > 1) {
    note(
      "Read the 1 in `model` as the first variable, not as an intercept. For equal probabilities, ",
      "use `model = list()`."
    )
  }
  variable_positions(if (is.numeric(leaf)) leaf else leaf_name(leaf), shape)
}
