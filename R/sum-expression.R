# A constraint as a tree. A node has an `op`, and `left` and `right`, a `variable` or a `constant`.
# Its `leaves` are the variables below it.

logical_operators <- c("&", "|", "xor")

parse_constraint <- function(constraint, k) {
  if (!inherits(constraint, "formula") || length(constraint) != 2) {
    refuse("`constraint` must be a one-sided formula, such as `~ x1 * (x2 + x3)`.")
  }
  tree <- parse_term(constraint[[2]], k)
  if (length(tree$leaves) == 0) refuse("`constraint` must hold a variable, such as x1.")
  repeated <- tree$leaves[duplicated(tree$leaves)]
  if (length(repeated) > 0) {
    refuse("`constraint` may use each variable only once, but x", repeated[1], " appears twice.")
  }
  tree
}

parse_term <- function(term, k) {
  if (is_number(term)) {
    return(list(op = "constant", constant = term, leaves = integer()))
  }
  if (is.name(term)) {
    variable <- suppressWarnings(as.integer(sub("^x", "", term)))
    if (!isTRUE(variable %in% seq_len(k))) {
      refuse("`constraint` names `", term, "`, but the variables are x1 to x", k, ".")
    }
    return(list(op = "variable", variable = variable, leaves = variable))
  }
  op <- if (is.call(term)) deparse1(term[[1]]) else ""
  # A unary operator is a binary one with a constant.
  unary <- list(`(` = list("+", 0), `+` = list("+", 0), `-` = list("-", 0), `!` = list("xor", 1))
  if (length(term) == 2 && op %in% names(unary)) {
    return(
      parse_term(
        if (op == "(") term[[2]] else call(unary[[op]][[1]], unary[[op]][[2]], term[[2]]), k
      )
    )
  }
  if (length(term) != 3 || !op %in% c("+", "-", "*", "/", logical_operators)) {
    refuse(
      "`constraint` cannot handle `", deparse1(term), "`. It may use numbers, variables, and ",
      "+, -, *, /, &, |, ! and xor()."
    )
  }
  node <- list(op = op, left = parse_term(term[[2]], k), right = parse_term(term[[3]], k))
  node$leaves <- c(node$left$leaves, node$right$leaves)
  if (length(node$leaves) > 0) node else parse_term(value_of(node, NULL), k)
}

value_of <- function(node, values) {
  switch(node$op,
    constant = node$constant,
    variable = values[, node$variable],
    match.fun(node$op)(value_of(node$left, values), value_of(node$right, values)) + 0
  )
}

# The variables that lie under a logical operator.
logical_leaves <- function(node) {
  if (node$op %in% logical_operators) {
    node$leaves
  } else if (!is.null(node$left)) {
    c(logical_leaves(node$left), logical_leaves(node$right))
  }
}

# The value `x` of one variable that gives the node its target, and the node's `slope` in it.
solve_for <- function(node, variable, target, values, slope = 1) {
  if (node$op == "variable") {
    return(list(x = target, slope = slope))
  }
  on_left <- variable %in% node$left$leaves
  other <- value_of(if (on_left) node$right else node$left, values)
  step <- switch(node$op,
    `+` = list(target - other, 1),
    `-` = if (on_left) list(target + other, 1) else list(other - target, -1),
    `*` = list(target / other, other),
    `/` = if (on_left) list(target * other, 1 / other) else list(other / target, -target^2 / other)
  )
  solve_for(if (on_left) node$left else node$right, variable, step[[1]], values, slope * step[[2]])
}

# The node as constant + sum(coefficients * x), or its log as the same in log(x). NULL if it is not.
linear_form <- function(node, logged) {
  if (node$op == "variable") {
    return(list(constant = 0, coefficients = 1))
  }
  if (node$op == "constant") {
    return(
      if (!logged || node$constant > 0) list(
        constant = if (logged) log(node$constant) else node$constant
      )
    )
  }
  left <- linear_form(node$left, logged)
  right <- linear_form(node$right, logged)
  if (!is.null(left) && !is.null(right)) combine_forms(node$op, left, right, logged)
}

combine_forms <- function(op, left, right, logged) {
  sign <- (if (logged) c(`*` = 1, `/` = -1) else c(`+` = 1, `-` = -1))[op]
  times <- function(form, factor) {
    if (!logged && is.finite(1 / factor + factor)) lapply(form, `*`, factor)
  }
  if (!is.na(sign)) {
    list(
      constant = unname(left$constant + sign * right$constant),
      coefficients = unname(c(left$coefficients, sign * right$coefficients))
    )
  } else if (op == "*" && is.null(left$coefficients)) {
    times(right, left$constant)
  } else if (op %in% c("*", "/") && is.null(right$coefficients)) {
    times(left, if (op == "*") right$constant else 1 / right$constant)
  }
}
