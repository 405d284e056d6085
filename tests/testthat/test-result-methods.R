test_that("residuals of each type are a glm's, and the fields are chisq.test()'s", {
  x <- HairEyeColor[, 1:3, ]
  models <- c(~ Hair * Eye + Sex, ~ .^2, ~ Hair + Eye + Sex, ~ Sex * (Hair + Eye), ~ Hair * Eye)
  for (model in models) {
    formula <- if (identical(model[[2]], quote(.^2))) Freq ~ .^2 else update(model, Freq ~ .)
    fit <- glm(formula, poisson, as.data.frame(x), epsilon = 1e-12)
    result <- exact_test(x, model, draws = 50, method = "mcmc") |> quietly()
    for (type in c("pearson", "deviance", "response")) {
      expect_equal(c(residuals(result, type)), unname(residuals(fit, type)), tolerance = 1e-6)
    }
    expect_equal(
      augment(result)$.std.resid, unname(rstandard(fit, type = "pearson")), tolerance = 1e-5
    )
  }
  calls <- list(list(hair_eye[, 3:4]), list(c(a = 19, b = 12, c = 25), p = c(0.5, 0.2, 0.3)))
  for (arguments in calls) {
    fields <- c("observed", "expected", "residuals", "stdres")
    expect_equal(
      lapply(do.call(exact_chisq, arguments)[fields], c),
      lapply(do.call(chisq.test, arguments)[fields], c)
    )
  }
  expect_error(residuals(result, "working"), "`type`")
  expect_equal(nobs(result), sum(x))
})

test_that("an odds ratio has a fit under its null hypothesis, and limits at any level", {
  x <- table(mtcars$am, mtcars$vs)
  fit <- fitted(exact_fisher(x, or = 3))
  expect_equal(
    c(fit[1] * fit[4] / fit[2] / fit[3], rowSums(fit)), c(3, rowSums(x)), tolerance = 1e-6
  )
  expect_equal(c(fitted(exact_mcnemar(x, or = 12))), c(12, 1, 12, 7))
  expect_equal(c(residuals(exact_fisher(x), "adjusted")), c(chisq.test(x)$stdres))
  expect_equal(
    c(confint(exact_fisher(x), level = 0.8)), c(exact_fisher(x, conf.level = 0.8)$conf.int)
  )
  expect_output(print(summary(exact_mantelhaen(UCBAdmissions))), "Expected under")
  expect_error(fitted(exact_glm(am ~ vs, binomial, mtcars)), "conditioned away")
})

test_that("update() changes arguments and models", {
  events <- c(1, 2, 6)
  trend <- exact_trend(events, c(9, 9, 9), c(1, 2, 9))
  expect_equal(update(trend, scores = NULL)$p.value, exact_trend(events, c(9, 9, 9))$p.value)
  smaller <- update(
    exact_test(UCBAdmissions, ~ .^2), ~ . - Admit:Gender, draws = 100, method = "sis"
  )
  expect_identical(smaller[c("parameter", "draws")], list(parameter = c(df = 6), draws = 100))
  expected <- coef(exact_glm(am ~ vs + gear, binomial, mtcars))
  fits <- list(exact_glm(am ~ vs, binomial, mtcars), exact_glm(glm(am ~ vs, binomial, mtcars)))
  for (fit in fits) {
    expect_equal(coef(update(fit, . ~ . + gear)), expected) |> suppressWarnings()
  }
  expect_error(update(trend, ~ . + a), "exact_test")
})

test_that("a regression prints and plots in ratios", {
  fit <- exact_glm(am ~ vs, binomial, mtcars)
  expect_output(print(fit, exponentiate = TRUE), format(exp(coef(fit)), digits = 4), fixed = TRUE)
  chances <- proportions(dhyper(0:13, 14, 18, 13) * exp(coef(fit) * 0:13))
  expect_equal(tidy(fit)$std.error, 1 / sqrt(sum(chances * (0:13 - 7)^2)))
  pdf(NULL)
  on.exit(dev.off())
  for (result in list(fit, exact_fisher(diag(2) * 3), exact_mantelhaen(UCBAdmissions))) {
    plot(result, xlim = c(0.1, 100), xaxs = "i")
    expect_equal(10^par("usr")[1:2], c(0.1, 100))
    expect_error(plot(result, xlim = c(-2, 2)), "above 0")
  }
})

test_that("a count is a number", {
  expect_identical(as.numeric(count_tables(diag(4), binary = TRUE)), 24)
  expect_identical(as.numeric(permanent(matrix(c(1, 2, -3, 4), 2))), -2)
  expect_message(as.numeric(count_tables(diag(200), binary = TRUE)), "`log`")
})

test_that("a co-occurrence test gives the null moments and the effect size", {
  problem <- random_incidence(3)
  c_score <- function(u) {
    shared <- tcrossprod(matrix(u, nrow(problem$x)))
    mean(((diag(shared) - shared) * t(diag(shared) - shared))[upper.tri(shared)])
  }
  values <- apply(problem$tables, 2, c_score)
  sd <- sqrt(mean((values - mean(values))^2))
  set.seed(1)
  for (method in c("exact", "sis", "mcmc")) {
    result <- exact_test(problem$fiber, statistic = "c_score", method = method, draws = 1e5)
    error <- 1e-9 + 4.5 * sd / sqrt(result$ess) * if (method == "mcmc") 3 else 1
    expect_lt(max(abs(c(result$null.mean - mean(values), result$null.sd - sd))), error)
    expect_equal(result$ses, (c_score(problem$x) - result$null.mean) / result$null.sd)
  }
  expect_false(any(grepl("df =", capture.output(print(result)))))
})

test_that("a time limit ends a run that could not end otherwise, with an honest error", {
  set.seed(1)
  limit <- list(seconds = 0.2)
  reference <- exact_p(UCBAdmissions, ~ .^2, "linear", scores = sin(1:24))
  for (method in c("sis", "mcmc")) {
    result <- exact_test(
      UCBAdmissions, ~ .^2, "linear", method, 1e14, control = limit, scores = sin(1:24)
    )
    expect_lt(result$draws, 1e12)
    expect_p_value(result, reference)
  }
  expect_total(
    permanent(1 - diag(30), "rejection", 1e-3, draws = 1e14, control = limit), lfactorial(30) - 1
  )
  expect_error(
    exact_test(occupationalStatus, quasi_symmetry(), method = "exact", control = limit),
    "exact answer"
  )
  expect_message(sample_tables(hair_eye, 5, control = limit), "seconds")
})

test_that("parameters shows an odds ratio as one, and takes a regression", {
  skip_if_not_installed("parameters")
  result <- exact_fisher(mtcars$am, mtcars$vs)
  found <- parameters::model_parameters(result)
  expect_equal(
    c(found$Coefficient, found$CI_low, found$CI_high), unname(c(result$estimate, result$conf.int))
  )
  expect_output(print(found), "odds ratio")
  expect_output(print(parameters::model_parameters(exact_chisq(hair_eye[, 3:4]))), "X-squared")
  fit <- exact_glm(am ~ vs + gear, binomial, mtcars)
  found <- parameters::model_parameters(fit, exponentiate = TRUE)
  expect_equal(found$CI_low, unname(exp(confint(fit)[, 1])))
  expect_output(print(found), "Odds ratio")
})

test_that("gtsummary and modelsummary show a regression's own limits", {
  for (package in c("broom.helpers", "gtsummary", "modelsummary")) skip_if_not_installed(package)
  fit <- exact_glm(am ~ factor(cyl) + vs, binomial, mtcars)
  rows <- tidy(fit, exponentiate = TRUE)
  body <- gtsummary::tbl_regression(fit, exponentiate = TRUE)$table_body
  columns <- c("estimate", "conf.low", "conf.high", "p.value")
  expect_equal(
    as.list(body[match(rows$term, body$term), columns]), as.list(rows[columns]), ignore_attr = TRUE
  )
  expect_true(any(body$reference_row, na.rm = TRUE) && all(body$coefficients_label == "OR"))
  table <- modelsummary::modelsummary(
    fit, "data.frame", statistic = "conf.int", exponentiate = TRUE
  )
  expect_true(
    sprintf("[%.3f, %.3f]", rows$conf.low[1], rows$conf.high[1]) %in% table[[ncol(table)]]
  )
})
