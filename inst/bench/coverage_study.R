# Do the intervals of exact_glm() cover a known coefficient, and do sampled rows state their errors
# truly?

regression_kinds <- c("logistic", "poisson", "matched sets")

# Data from a model in which the coefficient of x is `truth`.
known_regression <- function(kind) {
  rows <- if (kind == "matched sets") 60 else 12
  data <- data.frame(
    x = sample(0:sample(1:4, 1), rows, TRUE), z = sample(0:2, rows, TRUE), set = gl(rows / 3, 3),
    n = if (kind == "matched sets") 1 else sample(sample(c(3, 10, 30), 1), rows, TRUE)
  )
  truth <- rnorm(1)
  predictor <- rnorm(1) + truth * (data$x - mean(data$x)) + rnorm(1, sd = 0.5) * data$z
  if (kind == "matched sets") predictor <- predictor + rnorm(rows / 3)[data$set]
  data$y <- if (kind == "poisson") {
    rpois(rows, data$n * exp(predictor - 2))
  } else {
    rbinom(rows, data$n, plogis(predictor))
  }
  list(truth = truth, arguments = list(
    if (kind == "poisson") y ~ x + z + offset(log(n)) else cbind(y, n - y) ~ x + z,
    if (kind == "poisson") "poisson" else "binomial", data,
    strata = if (kind == "matched sets") ~set, parm = "x", threads = 1
  ))
}

coverage_trial <- function(seed) {
  set.seed(seed)
  kind <- regression_kinds[seed %% length(regression_kinds) + 1]
  problem <- known_regression(kind)
  row_with <- function(...) {
    suppressMessages(suppressWarnings(tidy(do.call(exact_glm, c(problem$arguments, ...)))))
  }
  covers <- function(row) row$conf.low <= problem$truth && problem$truth <= row$conf.high
  exact <- row_with()
  sampled <- row_with(method = "sis", draws = 2000)
  numbers <- c("estimate", "conf.low", "conf.high")
  gaps <- abs(unlist(sampled[numbers]) - unlist(exact[numbers]))
  judged <- isTRUE(sampled$reliable) && exact$engine == "exact"
  data.frame(
    kind,
    exact = covers(exact), mid_p = covers(row_with(midp = TRUE)), flagged = !sampled$reliable,
    limits_z = if (judged) max(gaps[!is.nan(gaps)]) / sampled$mc.error else NA,
    p_z = if (judged) abs(sampled$p.value - exact$p.value) / (sampled$p.value.se + 1e-12) else NA
  )
}

coverage_trials <- function(seeds) do.call(rbind, lapply(seeds, coverage_trial))

coverage_summary <- function(trials) {
  t(vapply(split(trials, trials$kind), function(part) {
    share <- function(x) mean(x, na.rm = TRUE)
    c(
      problems = nrow(part), `exact covers` = share(part$exact), `mid-p covers` = share(part$mid_p),
      `sampled: flagged` = share(part$flagged), `p within 1.96 errors` = share(part$p_z < 1.96),
      `over 5 errors off` = sum(pmax(part$limits_z, part$p_z) > 5, na.rm = TRUE)
    )
  }, numeric(6)))
}
