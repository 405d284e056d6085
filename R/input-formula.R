# Formulas: the table that one names in a data frame, and the margins that one names in a table.

formula_operators <- c("+", "-", "*", ":", "^", "/", "(", "%in%")

is_operation <- function(term) is.call(term) && deparse1(term[[1]]) %in% formula_operators

# The parts of a term that its operators combine. A power's exponent is none.
operands_of <- function(term) if (identical(term[[1]], quote(`^`))) 2 else seq_along(term)[-1]

leaves_of <- function(term) {
  if (!is_operation(term)) {
    return(list(term))
  }
  unique(do.call(c, lapply(as.list(term)[operands_of(term)], leaves_of)))
}

leaf_name <- function(leaf) if (is.character(leaf)) leaf else deparse1(leaf, backtick = FALSE)

formula_counts <- function(formula, data) {
  if (inherits(data, c("table", "array"))) {
    data <- as.data.frame(as.table(data))
    if (length(formula) == 2) {
      formula <- stats::as.formula(call("~", quote(Freq), formula[[2]]), environment(formula))
    }
  }
  if (!is.data.frame(data)) refuse("A formula `x` needs `data`: a data frame or a table.")
  data <- with_valid_names(data)
  response <- if (length(formula) == 3) list(formula[[2]])
  leaves <- Filter(Negate(is.numeric), leaves_of(formula[[length(formula)]]))
  if (any(vapply(leaves, identical, NA, quote(.)))) {
    others <- setdiff(names(data), c(all.vars(response[[1]]), "", NA))
    leaves <- unique(
      c(Filter(function(x) !identical(x, quote(.)), leaves), lapply(others, as.name))
    )
  }
  if (length(leaves) == 0) refuse("The formula `x` names no variable on its right side.")
  unused_counts <- Filter(is_count_name, names(Filter(is.numeric, data)))
  if (is.null(response) && length(unused_counts) > 0) {
    refuse(
      "`data` has a column `", unused_counts[1], "` that looks like counts. Put it on the left of ",
      "the formula or, if each row is one case, remove it."
    )
  }
  columns <- lapply(c(leaves, response), leaf_values, data, environment(formula))
  names(columns) <- vapply(c(leaves, response), leaf_name, "")
  if (anyDuplicated(names(columns))) {
    refuse("`x` has `", names(columns)[anyDuplicated(names(columns))], "` twice. Name it once.")
  }
  gives_numbers <- vapply(columns[seq_along(leaves)], is.numeric, NA)
  for (i in which(vapply(leaves, is.call, NA) & gives_numbers)) {
    refuse(
      "Each term of `x` must classify the cases, but `", names(columns)[i], "` gives numbers. ",
      "Wrap it in `factor()` or, for a covariate or an offset, test a fitted `glm`."
    )
  }
  frame <- tidy_frame(list2DF(columns))
  blank <- setdiff(names(columns), names(frame))
  if (length(blank) > 0) refuse("`", blank[1], "` has only missing values.")
  cross_tabulate(
    frame[seq_along(leaves)], if (!is.null(response)) count_column(frame, names(frame)[ncol(frame)])
  )
}

leaf_values <- function(leaf, data, home) {
  name <- leaf_name(leaf)
  if (!is.call(leaf) && !name %in% names(data)) {
    if (nrow(data) > 0) check_file_reading(data)
    refuse("`x` names \"", name, "\", but `data` has the columns ", toString(names(data)), ".")
  }
  values <- if (name %in% names(data)) {
    data[[name]]
  } else {
    tryCatch(eval(leaf, data, home), error = function(e) {
      refuse("The term `", name, "` of `x` fails: ", conditionMessage(e))
    })
  }
  if (!is.atomic(values) || length(values) != nrow(data) || NCOL(values) != 1) {
    refuse(
      "`", name, "` must give one value for each of the ", nrow(data), " rows of `data`. For ",
      "successes and failures, or for covariates, test a fitted `glm`."
    )
  }
  oldClass(values) <- setdiff(oldClass(values), "AsIs")
  dim(values) <- NULL
  values
}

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
    message(
      "Read the 1 in `model` as the first variable, not as an intercept. For equal probabilities, ",
      "use `model = list()`."
    )
  }
  variable_positions(if (is.numeric(leaf)) leaf else leaf_name(leaf), shape)
}
