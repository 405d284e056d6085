# Second opinions in plain R. They call nothing from exactable, and share no method with it.

margin_rows <- function(dim, margins) {
  index <- arrayInd(seq_len(prod(dim)), dim)
  do.call(rbind, lapply(margins, function(margin) {
    level <- apply(index[, margin, drop = FALSE], 1, toString)
    outer(unique(level), level, `==`) + 0
  }))
}

# Every table with the totals of `x`, one in each column, or NULL if the search passes `limit`.
# `a` has no negative entry. Small cells are tried one by one. The cells that could be huge must
# follow from them.
list_fiber <- function(x, a, most = Inf, limit = 2e4) {
  x <- c(x)
  b <- c(a %*% x)
  most <- pmin(most, apply(ifelse(a > 0, b %/% a, Inf), 2, min))
  huge <- most > 200
  tables <- matrix(0, 0, 1)
  left <- matrix(b)
  for (cell in which(!huge)) {
    rows <- a[, cell] > 0
    room <- do.call(pmin, c(asplit(left[rows, , drop = FALSE] %/% a[rows, cell], 1), most[cell]))
    if (sum(room + 1) > 10 * limit) {
      return(NULL)
    }
    from <- rep(seq_along(room), room + 1)
    count <- sequence(room + 1) - 1
    left <- left[, from, drop = FALSE] - outer(a[, cell], count)
    alive <- colSums(left > c(a %*% (most * (huge | seq_along(x) > cell)))) == 0
    if (sum(alive) > limit) {
      return(NULL)
    }
    tables <- rbind(tables[, from[alive], drop = FALSE], count[alive])
    left <- left[, alive, drop = FALSE]
  }
  all <- matrix(x, length(x), ncol(tables))
  all[!huge, ] <- tables
  if (any(huge)) {
    change <- qr.coef(qr(a[, huge, drop = FALSE]), -a %*% (all - x))
    if (anyNA(change)) {
      return(NULL)
    }
    all[huge, ] <- all[huge, ] + round(change)
  }
  all[, colSums(a %*% (all - x) != 0) == 0 & colSums(all < 0) == 0, drop = FALSE]
}

# The sum over the cells of f(u) - f(x), from the steps f(k) - f(k - 1), which do not cancel.
sum_of_steps <- function(tables, x, step) {
  Reduce(`+`, lapply(seq_along(x), function(cell) {
    low <- min(tables[cell, ])
    heights <- cumsum(c(0, step(low + seq_len(max(tables[cell, ]) - low), cell)))
    heights[tables[cell, ] - low + 1] - heights[x[cell] - low + 1]
  }))
}

# The log weight of each table over that of `x`.
log_weight_ratios <- function(tables, x, odds = 1) {
  odds <- rep_len(odds, length(x))
  sum_of_steps(tables, x, function(k, cell) log(odds[cell] / k))
}

# Poisson means by Newton's method. Those that belong at 0 are left behind once they are negligible.
plain_fit <- function(x, a, odds) {
  means <- odds * sum(x) / sum(odds)
  for (step in 1:200) {
    on <- means > 1e-12
    root <- sqrt(means[on])
    columns <- qr(t(a[, on, drop = FALSE]))
    design <- qr.Q(columns)[, seq_len(columns$rank), drop = FALSE]
    change <- qr.fitted(qr(design * root, tol = 1e-10), (x - means)[on] / root) / root
    means[on] <- means[on] * exp(change / max(abs(change), 1))
    if (sum(means[on] * change^2) < 1e-20) break
  }
  means
}

# Each table's statistic less that of `x`. On a fiber, only Pearson's needs the fit.
statistic_gaps <- function(name, tables, x, a, odds = 1, scores = NULL) {
  odds <- rep_len(odds, length(x))
  x <- c(x)
  switch(name,
    linear = colSums((tables - x) * c(scores)),
    probability = -2 * log_weight_ratios(tables, x, odds),
    deviance = 2 * sum_of_steps(tables, x, function(k, cell) {
      log(k / odds[cell]) - ifelse(k > 1, (k - 1) * log1p(-1 / k), 0) - 1
    }),
    pearson = {
      fit <- plain_fit(x, a, odds)
      colSums((tables - x) * (tables + x - 2 * fit) / fit)
    }
  )
}

# The least and the greatest p-value that a tolerance for ties between `tight` and `loose` gives.
tail_range <- function(gaps, log_weights, tight = 1e-11, loose = 1e-6) {
  chances <- proportions(exp(log_weights - max(log_weights)))
  c(sum(chances[gaps >= -tight]), sum(chances[gaps >= -loose]))
}

# The law of a sum of independent counts, each given by its chances from 0 up.
convolved <- function(laws) {
  Reduce(function(f, g) c(tapply(outer(f, g), outer(seq_along(f), seq_along(g), "+"), sum)), laws)
}

# Adds up the matchings of the first rows to each set of columns.
plain_permanent <- function(x) {
  sets <- seq_len(2^ncol(x)) - 1
  ways <- as.numeric(sets == 0)
  for (i in seq_len(nrow(x))) {
    ways <- Reduce(`+`, lapply(seq_len(ncol(x)), function(j) {
      x[i, j] * ways[bitwXor(sets, 2^(j - 1)) + 1] * (bitwAnd(sets, 2^(j - 1)) > 0)
    }))
  }
  sum(ways)
}

# The matchings of this matrix are the domino tilings of a board, which Kasteleyn (1961) counted.
domino_board <- function(rows, columns) {
  square <- expand.grid(seq_len(rows), seq_len(columns))
  black <- rowSums(square) %% 2 == 0
  waves <- function(n) 4 * cos(pi * seq_len(n / 2) / (n + 1))^2
  list(
    x = (as.matrix(stats::dist(square)) == 1)[black, !black] + 0,
    log = sum(log(outer(waves(rows), waves(columns), "+")))
  )
}
