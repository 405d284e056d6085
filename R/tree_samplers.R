# Samplers for a constraint that is no sum. Each returns a function of the number of draws.

draw_priors <- function(laws, n) {
  values <- vapply(laws$of_variable, function(law) laws$call(law, "q", stats::runif(n)), numeric(n))
  matrix(values, n)
}

# Draws all variables but one from their priors, and solves for that one. The weight allows for
# every variable that might have been solved for, each with its Jacobian, so it stays bounded.
# Where the value has positive probability, some draws solve for none, as a zero factor has no
# inverse.
solving_sampler <- function(tree, value, laws) {
  law_of <- laws$of_variable
  counts <- all(laws$discrete[law_of[tree$leaves]])
  hits <- function(values) {
    (abs(value_of(tree, values) - value) <= 1e-12 * counts * max(1, abs(value))) %in% TRUE
  }
  has_mass <- counts || any(hits(draw_priors(laws, 2000)))
  solvable <- setdiff(tree$leaves, logical_leaves(tree))
  solvable <- solvable[counts | !has_mass & !laws$discrete[law_of[solvable]]]
  choices <- c(solvable, if (has_mass) 0)
  function(n) {
    values <- draw_priors(laws, n)
    chosen <- choices[sample.int(length(choices), n, TRUE)]
    for (j in solvable) {
      x <- rep_len(solve_for(tree, j, value, values)$x, n)
      values[chosen == j, j] <- (if (counts) round(x) else x)[chosen == j]
    }
    values[!is.finite(values)] <- NA
    ways <- if (has_mass) 1 else 0
    for (j in solvable) {
      solved <- solve_for(tree, j, value, values)
      jacobian <- if (counts) is.finite(solved$x) & solved$slope != 0 else abs(solved$slope)
      ways <- ways + jacobian / laws$call(law_of[j], "d", values[, j])
    }
    list(values = values, log_weights = or_dead_end(
      rep_len(log(length(choices) / ways), n) + log(!has_mass | hits(values))
    ))
  }
}

is_logical_tree <- function(node) {
  switch(node$op,
    variable = TRUE,
    constant = node$constant %in% 0:1,
    node$op %in% logical_operators && is_logical_tree(node$left) && is_logical_tree(node$right)
  )
}

# Adds each node's chances of being 0 and 1, and those of the four cases of its two sides.
with_chances <- function(node, laws) {
  if (node$op == "variable") {
    node$chances <- laws$call(laws$of_variable[node$variable], "d", 0:1)
  } else if (node$op == "constant") {
    node$chances <- 0:1 == node$constant
  } else {
    node[c("left", "right")] <- lapply(node[c("left", "right")], with_chances, laws)
    node$cases <- c(outer(node$left$chances, node$right$chances))
    node$outcomes <- c(outer(0:1, 0:1, node$op))
    node$chances <- c(sum(node$cases[!node$outcomes]), sum(node$cases[node$outcomes]))
  }
  node
}

# Exact draws of a logical node's leaves, in their order, given its value in each draw.
draw_logical <- function(node, target) {
  if (is.null(node$cases)) {
    return(if (node$op == "variable") target)
  }
  case <- integer(length(target))
  for (value in unique(target)) {
    wanted <- target == value
    case[wanted] <- sample.int(4, sum(wanted), TRUE, node$cases * (node$outcomes == value)) - 1
  }
  cbind(draw_logical(node$left, case %% 2), draw_logical(node$right, case %/% 2))
}
