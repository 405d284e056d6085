# The law of a sufficient statistic, as src/effect/inversion.h takes it: `values` less the observed
# one, their `log_masses`, and the `tilt`, which is the coefficient at which those hold.

effect_test <- function(alternative = "two.sided", midp = FALSE, tsmethod = "central") {
  list(
    alternative = check_choice(alternative, "alternative", c("two.sided", "greater", "less")),
    midp = check_flag(midp, "midp"), tsmethod = tsmethod
  )
}

# The log chances of the values at some coefficient.
log_chances <- function(law, coefficient = law$tilt) {
  shift <- if (coefficient == law$tilt) 0 else coefficient - law$tilt
  masses <- law$log_masses + shift * law$values
  masses - log_sum(masses)
}

log_sum <- function(logs) max(logs) + log(sum(exp(logs - max(logs))))

# The estimate that the law would give, had its value nearest to the observed one been observed.
nearest_estimate <- function(law) {
  law$values <- law$values - law$values[which.min(abs(law$values))]
  in_core(core_effect(law, 0.5, effect_test()))[["estimate"]]
}

# A law keeps no value whose chance is under about 1e-300. So one that makes the observed value very
# rare, or all but sure, may lack the values that decide the limits. This one has them. `law_at`
# finds the exact law at a coefficient, or NULL, and `guess` is evaluated only if it is needed.
law_near_estimate <- function(law, law_at, guess) {
  lost_nothing <- law$tilt == 0 && length(law$values) > 1 && min(log_chances(law)) > -400
  if (lost_nothing && any(law$values == 0)) {
    return(law)
  }
  for (step in 1:100) {
    chance <- sum(exp(log_chances(law)[law$values == 0]))
    if (chance > 1e-12 && (chance < 1 - 1e-12 || step > 1 && length(law$values) == 1)) {
      return(law)
    }
    tilt <- if (step == 1) guess else nearest_estimate(law)
    law <- if (is.finite(tilt)) law_at(tilt)
    if (is.null(law)) break
  }
  NULL
}

exact_diagnostics <- list(
  engine = "exact", exact = TRUE, draws = 0, ess = Inf, reliable = TRUE, dead_ends = NA_real_,
  pareto_shape = NA_real_, divergence = NA_real_, doubt = ""
)
