# Where doubles are too coarse for a continuous variable.

# A gamma variable of shape 0.001 has half its mass below the smallest double, and a beta one can
# have as much within rounding error of 1. So the core spreads the mass of a thin sliver at such an
# end evenly over it. Returns the slivers' `widths` and `masses`, with a row for each law and a
# column for each end. Both are 0 where the mass is negligible.
end_piles <- function(laws, relative = 1e-11, least = 1e-250) {
  ends <- cbind(laws$lower, laws$upper)
  widths <- pmax(relative * abs(ends), least)
  masses <- array(0, dim(ends))
  steep <- laws$family %in% c("gamma", "weibull") & laws$a < 0.1
  wide <- laws$family == "lnorm" & laws$b > 20
  may_pile <- !laws$discrete & (laws$family %in% c("own", "beta") | steep | wide)
  for (end in 1:2) {
    for (law in which(may_pile & is.finite(ends[, end]))) {
      masses[law, end] <- mass_beyond(
        laws, law, ends[law, end] + (3 - 2 * end) * widths[law, end], end
      )
    }
  }
  piled <- masses > 1e-8
  list(widths = ifelse(piled, widths, 0), masses = masses * piled, ends = ends)
}

# The mass below `x` (end 1) or above it (end 2). A family of one's own need not have a `p`.
mass_beyond <- function(laws, law, x, end) {
  if (laws$family[law] != "own") {
    return(laws$call(law, "p", x, lower.tail = end == 1))
  }
  limits <- c(0, 1)
  for (step in 1:50) {
    limits[1 + (laws$call(law, "q", mean(limits)) > x)] <- mean(limits)
  }
  if (end == 1) limits[1] else 1 - limits[2]
}

doubt_about_spread <- function(laws) {
  narrow <- !laws$discrete & laws$high > laws$lower & laws$low < laws$upper &
    laws$high - laws$low < 1e-11 * abs(laws$center)
  if (any(narrow)) "a variable's spread is within rounding error of its size"
}

# For samplers that know nothing of piles.
doubt_about_ends <- function(laws, ends = 1:2) {
  if (sum(end_piles(laws, 1e-15, 1e-300)$masses[laws$of_variable, ends]) > 1e-4) {
    "a prior piles up within rounding error of its end, which this engine cannot follow"
  }
}

# A pile's shape matters only if the total can be met with every continuous variable in one.
doubt_about_piles <- function(summands, values, log_weights) {
  piles <- summands$piles
  continuous <- which(!summands$discrete[summands$of_variable])
  has_pile <- rowSums(piles$masses)[summands$of_variable[continuous]] > 0
  if (length(continuous) == 0 || !all(has_pile)) {
    return(NULL)
  }
  all_piled <- TRUE
  for (variable in continuous) {
    law <- summands$of_variable[variable]
    x <- values[, variable] / summands$coefficient[law]
    if (summands$logged) x <- exp(x)
    near <- function(end) abs(x - piles$ends[law, end]) < 1000 * max(piles$widths)
    all_piled <- all_piled & (near(1) | near(2))
  }
  if (sum(weights_of(list(log_weights = log_weights))[all_piled]) > 1e-3) {
    "the priors pile up at ends that add up to the total, so its density is all but infinite"
  }
}
