# Independent references, by brute force in plain R.

lane_levels <- exactable:::core_lane_levels()
no_three_way <- list(1:2, c(1, 3), 2:3)
hair_eye <- margin.table(HairEyeColor, 1:2)

margin_matrix <- function(dim, margins) {
  index <- arrayInd(seq_len(prod(dim)), dim)
  do.call(rbind, lapply(margins, function(margin) {
    level <- apply(index[, margin, drop = FALSE], 1, toString)
    outer(unique(level), level, `==`) + 0
  }))
}

# Every u >= 0 with a u = b, one in each column. Rows with no negative entry must bound each cell.
enumerate <- function(a, b, most = Inf) {
  bounding <- apply(a >= 0, 1, all)
  last <- apply(a != 0, 1, function(row) max(0, which(row)))
  most <- rep_len(most, ncol(a))
  tables <- matrix(0, 0, 1)
  left <- matrix(b)
  for (cell in seq_len(ncol(a))) {
    rows <- bounding & a[, cell] > 0
    room <- pmin(apply(left[rows, , drop = FALSE] %/% a[rows, cell], 2, min), most[cell])
    from <- rep(seq_along(room), room + 1)
    count <- sequence(room + 1) - 1
    left <- left[, from, drop = FALSE] - outer(a[, cell], count)
    alive <- colSums(left[last <= cell, , drop = FALSE] != 0) == 0
    tables <- unname(rbind(tables[, from, drop = FALSE], count))[, alive, drop = FALSE]
    left <- left[, alive, drop = FALSE]
    if (!any(alive)) {
      return(matrix(0, ncol(a), 0))
    }
  }
  tables
}

# A small problem, with its fiber as the package sees it and as a list of tables.
enumerated <- function(x, model, zeros = NULL, odds = NULL) {
  a <- if (is.list(model)) margin_matrix(dim(x), model) else model
  tables <- enumerate(a, a %*% c(x), if (is.null(zeros)) Inf else ifelse(zeros, 0, Inf))
  weights <- exp(colSums(tables * log(if (is.null(odds)) 1 else c(odds)) - lfactorial(tables)))
  list(
    x = x, fiber = fiber(x, model, zeros = zeros, odds = odds), tables = tables,
    probabilities = proportions(weights), log_z = log(sum(weights)), a = a,
    odds = rep_len(c(odds %||% 1) * !c(zeros %||% FALSE), length(x))
  )
}

# A random problem of one of five kinds, by the seed.
random_problem <- function(seed) {
  set.seed(seed)
  counts <- function(dim, mean) array(rpois(prod(dim), mean), dim)
  switch(seed %% 5 + 1,
    enumerated(counts(c(3, 4), 1.2), list(1, 2), odds = matrix(exp(rnorm(12)), 3)),
    enumerated(counts(c(2, 3, 3), 1.8), no_three_way),
    enumerated(counts(c(4, 4), 1.3) * (1 - diag(4)), list(1, 2), zeros = diag(4) == 1),
    enumerated(c(counts(7, 1.8)), rbind(1, sample(-4:6, 7, TRUE), sample(0:2, 7, TRUE))),
    enumerated(counts(c(2, 2, 2, 2), 1.5), combn(4, 2, simplify = FALSE))
  )
}

reference_statistic <- function(name, tables, fit, probabilities) {
  u <- tables[c(fit) > 0, , drop = FALSE]
  m <- c(fit)[fit > 0]
  switch(name,
    pearson = colSums((u - m)^2 / m),
    deviance = 2 * colSums(ifelse(u > 0, u * log(u / m), 0) - (u - m)),
    freeman_tukey = 4 * colSums((sqrt(u) - sqrt(m))^2),
    cressie_read = 9 / 5 * colSums(u * ((u / m)^(2 / 3) - 1) - 2 / 3 * (u - m)),
    probability = -log(probabilities)
  )
}

reference_p_value <- function(problem, statistic = "pearson") {
  fit <- plain_fit(c(problem$x), problem$a, problem$odds) # so that a fault in ours cannot hide
  values <- reference_statistic(statistic, problem$tables, fit, problem$probabilities)
  observed <- values[colSums(problem$tables != c(problem$x)) == 0]
  sum(problem$probabilities[values >= observed - 1e-7 * max(1, observed)])
}

# A small 0/1 problem: plain, with structural zeros, or with odds, by the seed.
random_incidence <- function(seed) {
  set.seed(seed)
  dim <- sample(4:5, 2, TRUE)
  zeros <- array(seed %% 3 == 1 & runif(prod(dim)) < 0.15, dim)
  odds <- array(exp(rnorm(prod(dim)) * (seed %% 3 == 2)), dim)
  x <- (array(runif(prod(dim)), dim) < runif(1, 0.3, 0.7) & !zeros) + 0
  a <- margin_matrix(dim, list(1, 2))
  tables <- enumerate(a, a %*% c(x), 1 - zeros)
  weights <- exp(colSums(tables * log(c(odds))))
  list(
    x = x, fiber = fiber(x, zeros = zeros, odds = odds, binary = TRUE), tables = tables,
    probabilities = proportions(weights), log_z = log(sum(weights))
  )
}

# The family of Bezakova et al.: one heavy row and one heavy column, and its count in closed form.
hard_margins <- function(m, heavy_row, heavy_column) {
  n <- m + heavy_row - heavy_column
  log_terms <- lchoose(m, heavy_column - 0:1) + lchoose(n, heavy_row - 0:1) +
    lfactorial(m - heavy_column + 0:1)
  list(
    fiber = fiber_from_margins(c(rep(1, m), heavy_row), c(rep(1, n), heavy_column), binary = TRUE),
    log = max(log_terms) + log(sum(exp(log_terms - max(log_terms))))
  )
}
