students <- as.data.frame(HairEyeColor)
admissions <- reshape(
  as.data.frame(UCBAdmissions), direction = "wide", idvar = c("Gender", "Dept"), timevar = "Admit"
)

expect_as_fitted <- function(fit, df = df.residual(fit), tolerance = 1e-5) {
  result <- quietly(exact_test(fit, statistic = "deviance", method = "sis", draws = 16))
  expect_equal(unname(result$statistic), deviance(fit), tolerance = tolerance)
  expect_equal(unname(result$parameter), df)
}

test_that("grouped rows stay apart, and only outcomes of 0 and 1 are pooled", {
  expect_as_fitted(glm(cbind(Freq.Admitted, Freq.Rejected) ~ Dept, binomial, admissions))
  expect_as_fitted(glm(cbind(c(5, 0, 4, 0), c(0, 3, 0, 6)) ~ c(1, 1, 2, 2), binomial))
  weighted <- glm(Admit ~ Gender + Dept, binomial, as.data.frame(UCBAdmissions), weights = Freq)
  expect_message(fiber(weighted), "Pooled 24 rows into 12")
})

test_that("covariates are read in whatever form they were fitted", {
  set.seed(1)
  data <- data.frame(
    year = 2001:2012, group = gl(2, 6), y = rpois(12, 6), dose = c(1, 2, 5, 10, 20, 50)
  )
  terms <- c(
    "year + I(year^2) + I(year^3)", "poly(year, 3)", "group * scale(year)", "0 + year", "log(dose)",
    "group * log10(dose / 3)", "group * log(2^(year - 2000) / 10)", "ordered(dose)", "I(year / 7)",
    "I(c(0, 1, 1000, 2e6)[year %% 4 + 1])", "year + I(2 * year)", "0 + group:year", "1",
    "I(as.Date('2020-01-01') + 7 * year)", "group + offset(log(dose * 1e6))"
  )
  for (term in terms) {
    expect_as_fitted(glm(reformulate(term, "y"), poisson, data))
    expect_as_fitted(quietly(glm(reformulate(term, "cbind(y, 20 - y)"), binomial, data)))
  }
  expect_as_fitted(glm(y ~ year, poisson, data, weights = rep(0:1, c(2, 10))))
  expect_as_fitted(
    glm(
      y ~ year, poisson, replace(data, cbind(3, 1), NA), dose < 50, na.action = na.exclude,
      weights = NULL
    )
  )
  trials <- c(61234567, 60987651, 62345677, 59876543)
  expect_as_fitted(glm(cbind(trials - 1:4, 1:4) ~ c(1, 3, 2, 5), binomial))
})

test_that("log doses keep the tables whose sums of logs are equal", {
  dose <- c(1, 2, 5, 10, 20)
  y <- c(2, 1, 3, 2, 3)
  tables <- list_fiber(y, rbind(1, twos = c(0, 1, 0, 1, 2), fives = c(0, 0, 1, 1, 1)))
  expect_equal(count_tables(glm(y ~ log(dose / 100), poisson))$digits, format(ncol(tables)))
})

test_that("a loglm keeps its subset, missing rows, replicates, offset and start", {
  claims <- aggregate(cbind(Claims, Holders) ~ District + Age, MASS::Insurance, sum)
  gaps <- replace(students, cbind(c(3, 20), 4), NA)
  fits <- list(
    MASS::loglm(Freq ~ Hair + Eye, students, subset = Sex == "Male" | Hair == "Red"),
    MASS::loglm(Freq ~ Hair + Eye + Sex, gaps),
    MASS::loglm(breaks ~ wool + tension, warpbreaks[-(1:4), ], keep.frequencies = TRUE),
    MASS::loglm(Claims ~ District + Age + offset(log(Holders)), claims),
    MASS::loglm(~ Hair + Eye, hair_eye * (1 - diag(4)), start = 1 - diag(4))
  )
  for (fit in fits) expect_as_fitted(fit, fit$df, 1e-3)
  claims$Holders <- rev(claims$Holders)
  expect_error(fiber(fits[[4]]), "gone or changed")
})

test_that("a fit whose terms no longer give it back is refused", {
  fit <- glm(Freq ~ Hair + Eye + Sex, poisson, students, model = FALSE)
  expect_as_fitted(fit)
  students$Hair <- rev(students$Eye)
  expect_error(fiber(fit), "data have changed")
  students <- students[-1, ]
  expect_error(fiber(fit), "data have changed")
})

test_that("an eliminated factor counts as a term", {
  fit <- glm(cbind(Freq.Admitted, Freq.Rejected) ~ Gender + Dept, binomial, admissions)
  hidden <- replace(
    fit, c("terms", "contrasts"), list(terms(update(formula(fit), . ~ Gender)), NULL)
  )
  expect_error(fiber(hidden), "do not give back")
  expect_as_fitted(replace(hidden, "eliminate", list(admissions$Dept)))
})

test_that("formulas may drop the intercept, and hold calls", {
  margins_of <- function(...) fiber(...)$margins
  expect_identical(margins_of(Freq ~ Hair + Eye - 1, data = students), list(1L, 2L))
  expect_identical(margins_of(HairEyeColor, ~ 0 + Hair * Eye), list(1:2))
  expect_identical(margins_of(HairEyeColor, ~ -1 + .), list(1L, 2L, 3L))
  expect_identical(margins_of(HairEyeColor, ~ 1 + 2 + 3 - 1), list(2L, 3L))
  expect_message(fiber(HairEyeColor, ~ 1 + Eye), "not as an intercept")
  expect_equal(
    fiber(~ factor(cyl) + I(mpg > 20), data = mtcars)$observed,
    c(table(mtcars$cyl, mtcars$mpg > 20))
  )
  expect_error(fiber(~ cyl + log(mpg), data = mtcars), "gives numbers.*glm")
  expect_error(fiber(cbind(am, vs) ~ cyl, data = mtcars), "glm")
})

test_that("`against` compares the two fits, and keeps a row of results for each case", {
  x <- array(c(0, 6, 5, 1, 1, 9, 4, 3), c(2, 2, 2))
  fit <- function(terms) loglin(x, terms, fit = TRUE, print = FALSE, eps = 1e-10, iter = 1e4)$fit
  smaller <- fit(list(c(1, 3), 2:3))
  result <- exact_test(x, ~ 1 * 3 + 2 * 3, against = ~ .^2)
  expect_equal(unname(result$statistic), sum((fit(no_three_way) - smaller)^2 / smaller))
  expect_lt(result$p.value, 2 * mantelhaen.test(x, exact = TRUE)$p.value)

  smaller <- glm(vs ~ am, binomial, mtcars)
  result <- exact_test(smaller, against = update(smaller, . ~ . + factor(gear)))
  expect_identical(result$engine, "exact")
  expect_equal(result$expected[, 1], fitted(smaller))
  expect_error(exact_test(smaller, against = glm(vs ~ gear, binomial, mtcars)), "must contain")
})

test_that("moves given for two fits refer to the rows as they were fitted", {
  set.seed(1)
  data <- data.frame(y = c(3, 1, 4, 2, 6, 5), x = rep(0:1, each = 3))
  test <- function(...) {
    exact_test(glm(y ~ 1, poisson, data), against = glm(y ~ x, poisson, data), ...)
  }
  moves <- rbind(diag(5), -1)
  chain <- test(method = "mcmc", draws = 2e4, control = list(moves = moves))
  expect_lt(abs(chain$p.value - binom.test(8, 21)$p.value), 4.5 * chain$p.value.se)
})
