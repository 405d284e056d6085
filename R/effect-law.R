# The law of a sufficient statistic, as src/effect/inversion.h takes it: `values` less the observed
# one, their `log_masses`, and the `tilt`, which is the coefficient at which those hold.

effect_test <- function(alternative = "two.sided", midp = FALSE, tsmethod = "central") {
  list(
    alternative = check_choice(alternative, "alternative", directions),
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

# The log of a p-value that underflows, for a log-concave law with a `log_scale`. It joins the laws
# that hold the values that matter: the `null`, the one `near` the estimate, and for some tests one
# that is as far out on the other side.
far_log_p_value <- function(null, near, law_at, test) {
  if (!is.finite(null$tilt)) {
    return(-Inf)
  }
  at_null <- function(law) law$log_masses + law$log_scale + (null$tilt - law$tilt) * law$values
  laws <- list(null, near)
  if (test$alternative == "two.sided" && test$tsmethod != "central") {
    likelier <- function(tilt) {
      law <- law_at(tilt)
      at_null(law)[which.max(law$log_masses)]
    }
    tilt <- null$tilt + 300 * sign(null$tilt - near$tilt)
    if (likelier(tilt) < 0) {
      tilt <- stats::uniroot(likelier, sort(c(null$tilt, tilt)), tol = 1 / length(null$values))$root
    }
    laws[[3]] <- law_at(tilt)
  }
  values <- unlist(lapply(laws, `[[`, "values"))
  # A law is most accurate near its own mode.
  kept <- order(values, -unlist(lapply(laws, log_chances)))
  kept <- kept[!duplicated(values[kept])]
  joined <- list(values = values[kept], log_masses = unlist(lapply(laws, at_null))[kept], tilt = 0)
  in_core(core_effect_log_p_value(joined, test))
}

exact_diagnostics <- list(
  engine = "exact", exact = TRUE, draws = 0, ess = Inf, reliable = TRUE, dead_ends = NA_real_,
  pareto_shape = NA_real_, divergence = NA_real_, doubt = ""
)
