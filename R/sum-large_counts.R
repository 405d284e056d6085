# Binomial and hypergeometric draws of any size. R's rbinom() squares a 32-bit distance from the
# mode, which overflows and widens the law from about 1e9 trials on. From 2^31, rhyper() adds up the
# law term by term.

largest_for_r <- 1e7

# Beta variables and their complements, each to full precision.
draw_shares <- function(n, shape1, shape2) {
  log_gamma <- function(shape) log(stats::rgamma(n, shape + 1)) - stats::rexp(n) / shape
  log_odds <- log_gamma(shape1) - log_gamma(shape2)
  list(own = stats::plogis(log_odds), other = stats::plogis(-log_odds))
}

# How many of `size` trials fall to `own`, when its chances stand to the rest as `own` to `other`.
draw_binomial <- function(size, own, other) {
  turned <- rep_len(own > other, length(size))
  prob <- rep_len(pmin(own, other) / pmax(own + other, .Machine$double.xmin), length(size))
  count <- numeric(length(size))
  left <- size
  # The middle one of the trials' uniforms is a beta variable, and settles half of them.
  while (length(at <- which(left >= 2^31 - 1 | left * prob > largest_for_r)) > 0) {
    rank <- ceiling(left[at] / 2)
    middle <- draw_shares(length(at), rank, left[at] - rank + 1)
    below <- middle$own <= prob[at]
    count[at] <- count[at] + rank * below
    left[at] <- ifelse(below, left[at] - rank, rank - 1)
    prob[at] <- pmin(
      ifelse(below, (prob[at] - middle$own) / middle$other, prob[at] / middle$own), 1
    )
  }
  count <- count + stats::rbinom(length(left), left, prob)
  ifelse(turned, size - count, count)
}

# Each round adds or returns balls independently and with equal chances, until the sample has its
# size. No round favours any ball, so every sample of that size is as likely as any other.
draw_hypergeometric <- function(good, bad, size) {
  if (good + bad <= largest_for_r) {
    return(stats::rhyper(length(size), good, bad, size))
  }
  taken <- matrix(0, length(size), 2)
  while (length(at <- which(rowSums(taken) != size)) > 0) {
    held <- taken[at, , drop = FALSE]
    gap <- size[at] - rowSums(held)
    pool <- held + (gap > 0) * (rep(c(good, bad), each = length(at)) - 2 * held)
    taken[at, ] <- held + sign(gap) * draw_binomial(c(pool), abs(gap), rowSums(pool) - abs(gap))
  }
  taken[, 1]
}
