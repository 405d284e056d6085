# Samplers for a constraint that is no sum. Each returns a function of the number of draws.

draw_priors <- function(laws, n) {
  values <- vapply(laws$of_variable, function(law) laws$call(law, "q", stats::runif(n)), numeric(n))
  matrix(values, n)
}

# Draws all variables but one from their priors, and solves for that one. The weight allows for
# every variable that might have been solved for, each with its Jacobian, so it stays bounded.
solving_sampler <- function(tree, value, laws) {
  counts <- tree$leaves[laws$discrete[laws$of_variable[tree$leaves]]]
  solvable <- setdiff(tree$leaves, logical_leaves(tree))
  if (length(counts) == length(tree$leaves) || has_mass(tree, value, laws, counts)) {
    return(count_solver(tree, value, laws, counts, intersect(solvable, counts)))
  }
  solvable <- setdiff(solvable, counts)
  function(n) {
    values <- with_solutions(draw_priors(laws, n), tree, value, solvable, identity)
    ways <- 0
    for (j in solvable) {
      slope <- solve_for(tree, j, value, values)$slope
      ways <- ways + abs(slope) / laws$call(laws$of_variable[j], "d", values[, j])
    }
    list(values = values, log_weights = or_dead_end(rep_len(log(length(solvable) / ways), n)))
  }
}

# Solves each draw for one of the `choices` at random, where 0 is for none.
with_solutions <- function(values, tree, value, choices, adjust) {
  chosen <- choices[sample.int(length(choices), nrow(values), TRUE)]
  for (j in setdiff(choices, 0)) {
    x <- rep_len(solve_for(tree, j, value, values)$x, nrow(values))
    values[chosen == j, j] <- adjust(x)[chosen == j]
  }
  replace(values, !is.finite(values), NA)
}

# Where the value has positive probability, the counts alone bring it about, as a zero factor does.
# So unrelated irrational numbers can stand in for the continuous variables.
with_stand_ins <- function(values, tree, counts) {
  continuous <- setdiff(tree$leaves, counts)
  values[, continuous] <- rep(exp(sin(seq_along(continuous))), each = nrow(values))
  values
}

hits <- function(tree, value, values) {
  (abs(value_of(tree, values) - value) <= 1e-12 * abs(value) + 1e-14) %in% TRUE
}

# The counts that do it may be far too rare to turn up in draws from the priors, so the search leans
# towards their least values, and solves for them.
has_mass <- function(tree, value, laws, counts) {
  if (length(counts) == 0) {
    return(all(hits(tree, value, with_stand_ins(draw_priors(laws, 1), tree, counts))))
  }
  n <- 4000
  values <- with_stand_ins(draw_priors(laws, n), tree, counts)
  leaning <- stats::runif(n)^0.5
  for (j in counts) {
    law <- laws$of_variable[j]
    at <- stats::runif(n) < leaning
    values[at, j] <- max(laws$lower[law], 0) + stats::rgeom(sum(at), leaning[at])
  }
  values <- with_solutions(values, tree, value, c(0, setdiff(counts, logical_leaves(tree))), round)
  possible <- hits(tree, value, values)
  for (j in counts) {
    possible <- possible & laws$call(laws$of_variable[j], "d", values[, j], log = TRUE) > -Inf
  }
  any(possible, na.rm = TRUE)
}

# Some draws solve for no count, as a zero factor has no inverse. Where only zeros can silence the
# continuous variables, each count is also set to 0 more often than its prior would have it.
count_solver <- function(tree, value, laws, counts, solvable) {
  choices <- c(solvable, 0)
  forced <- if (length(counts) < length(tree$leaves)) 1 / (1 + length(counts)) else 0
  log_add <- function(a, b) pmax(a, b) + log1p(exp(-abs(a - b)))
  function(n) {
    drawn <- draw_priors(laws, n)
    drawn[, counts] <- drawn[, counts] * (stats::runif(n * length(counts)) >= forced)
    values <- with_solutions(with_stand_ins(drawn, tree, counts), tree, value, choices, round)
    log_weights <- log(length(choices) * hits(tree, value, values))
    log_ways <- numeric(n)
    for (j in counts) {
      log_prior <- laws$call(laws$of_variable[j], "d", values[, j], log = TRUE)
      log_chance <- log_add(log_prior + log1p(-forced), log(forced * (values[, j] == 0)))
      log_weights <- log_weights + log_prior - log_chance
      if (!j %in% solvable) next
      solved <- solve_for(tree, j, value, values)
      solves <- (is.finite(solved$x) & solved$slope != 0) %in% TRUE
      log_ways <- log_add(log_ways, log(solves) - log_chance)
    }
    drawn[, counts] <- values[, counts]
    list(values = drawn, log_weights = or_dead_end(log_weights - log_ways))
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
