# The law of a coefficient's statistic from draws. Draws at one coefficient say little about a
# distant one. So runs are made on a ladder of coefficients, from the estimate to each limit and to
# 0, and pooled as draws from the mixture of their laws.

# One run: its `tilt`, `values`, effective `counts` of each, and `diagnostics`. NULL if none can be
# made.
run_at <- function(problem, tilt, settings, size) {
  inputs <- tilted_inputs(problem, tilt)
  if (is.null(inputs)) {
    return(NULL)
  }
  settings$seed <- floor(stats::runif(2) * 2^32)
  settings$target_se <- 0.5 / sqrt(size)
  settings$effort <- settings$effort / 4
  settings <- with_clock_started(settings, settings$seconds_a_run)
  settings$no_sums <- TRUE # the exact law has been tried
  found <- run_core("core_distribution", settings, inputs)
  ess <- min(found$diagnostics$ess, 1e12)
  if (isTRUE(ess > 0)) {
    list(
      tilt = tilt, values = relative_values(found), counts = ess * found$probabilities,
      diagnostics = found$diagnostics
    )
  }
}

# The runs' `counts` on common `values`, with a column for each run. Close values are merged at
# their mean. Bins are finest near the observed value, which decides the limits, and never cross it.
tabulated_runs <- function(runs) {
  values <- unlist(lapply(runs, `[[`, "values"))
  counts <- unlist(lapply(runs, `[[`, "counts"))
  run <- rep(seq_along(runs), lengths(lapply(runs, `[[`, "values")))
  reaches <- vapply(runs, function(run) sqrt(stats::weighted.mean(run$values^2, run$counts)), 0)
  scale <- min(reaches[reaches > 0], max(abs(values)) + 1)
  bin <- sign(values) * ceiling(200 * asinh(abs(values) / scale))
  by_run <- rowsum(counts * outer(run, seq_along(runs), "=="), bin)
  seen <- rowSums(by_run) > 0
  list(
    values = c(rowsum(counts * values, bin) / rowSums(by_run))[seen],
    counts = unname(by_run[seen, , drop = FALSE]), tilts = vapply(runs, `[[`, 0, "tilt")
  )
}

# The maximum likelihood law. Each run has an unknown normalizing constant, and Newton's method
# finds their logs from `start`. NULL if the runs do not overlap.
pooled_law <- function(table, start = NULL) {
  sizes <- colSums(table$counts)
  totals <- rowSums(table$counts)
  tilts <- table$tilts - table$tilts[1]
  exponents <- outer(table$values, tilts) + rep(log(sizes), each = length(totals))
  # A log constant grows with the tilt at the rate of the mean.
  means <- colSums(table$counts * table$values) / sizes
  up <- order(tilts)
  rises <- diff(tilts[up]) * (means[up][-1] + means[up][-length(up)]) / 2
  constants <- start %||% cumsum(c(0, rises))[order(up)]
  for (iteration in 1:100) {
    terms <- exponents - rep(constants, each = length(totals))
    largest <- terms[cbind(seq_along(totals), max.col(terms, "first"))]
    shares <- exp(terms - largest)
    mixture <- rowSums(shares)
    shares <- shares / mixture
    expected <- colSums(shares * totals)
    if (max(abs(expected / sizes - 1)) < 1e-8) {
      return(list(
        values = table$values, log_masses = log(totals / mixture) - largest, tilt = table$tilts[1],
        constants = constants
      ))
    }
    curvature <- diag(expected, length(sizes)) - crossprod(shares * sqrt(totals))
    step <- tryCatch(solve(curvature[-1, -1], (expected - sizes)[-1]), error = function(e) NULL)
    if (is.null(step)) break
    constants[-1] <- constants[-1] + step / max(1, abs(step))
  }
  NULL
}

# The next coefficient on the way to `target`, or NULL if a run is already near. Two laws are near
# when their affinity, sum(sqrt(p q)), is high; normal laws 1 and 2 standard deviations apart have
# 0.88 and 0.61.
next_tilt <- function(law, tilts, target) {
  if (!is.finite(target)) {
    return(NULL)
  }
  from <- tilts[which.min(abs(tilts - target))]
  affinity <- function(to) sum(exp((log_chances(law, from) + log_chances(law, to)) / 2))
  if (affinity(target) > 0.88) {
    return(NULL)
  }
  while (affinity(target) < 0.55) target <- from + 0.8 * (target - from)
  target
}

# Where the ladder should reach: the estimate, the limits, and 0 unless the p-value underflows.
ladder_targets <- function(law, level, test) {
  if (length(law$values) == 1) {
    return(NULL)
  }
  if (min(law$values) > 0 || max(law$values) < 0) {
    return(nearest_estimate(law))
  }
  found <- in_core(core_effect(law, level, test))
  c(found[1:3], if (in_core(core_effect_p_value(law, 0, test)) > least_summed / 1e5) 0)
}

climb_ladder <- function(problem, runs, settings, size, level, test) {
  # One doubtful run makes the whole row doubtful, so more would only cost time.
  while (length(runs) < 60 && runs[[length(runs)]]$diagnostics$reliable) {
    law <- pooled_law(tabulated_runs(runs))
    tilts <- vapply(runs, `[[`, 0, "tilt")
    targets <- if (!is.null(law)) ladder_targets(law, level, test)
    tilt <- unlist(lapply(targets, next_tilt, law = law, tilts = tilts))[1]
    run <- if (!is.null(tilt)) run_at(problem, tilt[[1]], settings, size)
    if (is.null(run)) break
    runs <- c(runs, list(run))
  }
  runs
}

# The standard errors of the estimate and limits (the largest), and of the p-value. Each count is
# redrawn with a mean and a variance equal to itself.
sampling_errors <- function(table, law, level, test) {
  redrawn <- vapply(1:100, function(i) {
    table$counts[] <- stats::rgamma(length(table$counts), table$counts) + 1e-300
    law <- pooled_law(table, law$constants)
    if (is.null(law)) {
      return(rep(NA_real_, 4))
    }
    in_core(c(core_effect(law, level, test)[1:3], log(core_effect_p_value(law, 0, test))))
  }, numeric(4))
  errors <- apply(redrawn, 1, stats::sd)
  finite <- !is.infinite(redrawn[1:3, 1])
  c(mc.error = max(errors[1:3][finite], 0), log_p = errors[[4]])
}

# Whether the observed value is at an end of its range even among tables of real numbers. Fixing it
# then forces more cells to 0.
is_proven_end <- function(problem) {
  whole <- fiber_given(problem$regression, c(problem$others, problem$column))
  open_cells <- function(fiber) sum(in_core(core_fit(fiber)) > 0)
  !is.character(whole) && open_cells(whole) < open_cells(problem$fiber)
}

ladder_doubt <- function(problem, runs, law, level, test) {
  doubts <- vapply(runs, function(run) run$diagnostics$doubt, "")
  tilts <- vapply(runs, `[[`, 0, "tilt")
  steps_left <- lapply(ladder_targets(law, level, test), next_tilt, law = law, tilts = tilts)
  if (any(nzchar(doubts))) {
    doubts[nzchar(doubts)][1]
  } else if (length(unlist(steps_left)) > 0) {
    "the draws could not be brought near the limits"
  } else if ((min(law$values) >= 0 || max(law$values) <= 0) && !is_proven_end(problem)) {
    "no draw passed the observed value, but nothing proves that none can"
  } else {
    ""
  }
}

# The pooled `law`, its `errors` and its `diagnostics`, or the reason that there is none.
sampled_effect <- function(problem, settings, level, test) {
  size <- 25000
  first <- run_at(problem, first_guess(problem), settings, size) %||%
    run_at(problem, 0, settings, size)
  unreached <- "no run of draws came near the observed data"
  if (is.null(first)) {
    return(unreached)
  }
  runs <- list(first)
  for (round in 1:3) {
    runs <- climb_ladder(problem, runs, settings, size, level, test)
    table <- tabulated_runs(runs)
    law <- pooled_law(table)
    if (is.null(law) || min(law$values) > 0 || max(law$values) < 0) {
      return(unreached)
    }
    if (length(law$values) == 1) {
      return("its law looks degenerate, as every draw gave its statistic the same value")
    }
    errors <- sampling_errors(table, law, level, test)
    found <- in_core(core_effect(law, level, test))
    reach <- abs(found[2:3] - found[1])
    precise <- errors[[1]] <= 0.008 * max(reach[is.finite(reach)], 0) && errors[[2]] <= 0.08
    doubt <- ladder_doubt(problem, runs, law, level, test)
    is_last <- settings$draws > 0 || round == 3 || is.finite(settings$seconds)
    if (!isFALSE(precise) || nzchar(doubt) || is_last) break
    size <- 3 * size
    again <- lapply(
      unique(table$tilts), run_at, problem = problem, settings = settings, size = size
    )
    runs <- c(runs, Filter(Negate(is.null), again))
  }
  if (!nzchar(doubt) && anyNA(errors)) doubt <- "the runs hardly overlap"
  parts <- lapply(runs, `[[`, "diagnostics")
  list(null = law, law = law, errors = errors, diagnostics = joined_diagnostics(parts, doubt))
}

# Of several runs: the totals of their draws, and the worst of their other figures.
joined_diagnostics <- function(parts, doubt) {
  field <- function(name) unlist(lapply(parts, `[[`, name))
  sampled <- field("draws") > 0
  worst <- function(name) c(sort(field(name), decreasing = TRUE), NA_real_)[[1]]
  list(
    engine = toString(unique(field("engine"))), exact = !any(sampled),
    draws = sum(field("draws")), ess = if (any(sampled)) sum(field("ess")[sampled]) else Inf,
    reliable = !nzchar(doubt),
    dead_ends = worst("dead_ends"), pareto_shape = worst("pareto_shape"),
    divergence = worst("divergence"), doubt = doubt
  )
}
