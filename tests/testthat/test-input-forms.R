clean <- unclass(hair_eye)
long <- as.data.frame(hair_eye)
wide <- data.frame(Hair = rownames(clean), as.data.frame.matrix(clean), row.names = NULL)
people <- long[rep(seq_len(16), long$Freq), 1:2]
counts_of <- function(...) sort(suppressMessages(fiber(...))$observed)

test_that("every form gives the clean table", {
  padded <- transform(long, Hair = paste0(Hair, c("", " ", "\u00a0", "")))
  forms <- list(
    ftable(hair_eye), Matrix::Matrix(clean, sparse = TRUE), addmargins(hair_eye), wide, wide[-1],
    cbind(wide, Total = rowSums(clean)),
    rbind(wide, data.frame(Hair = "TOTAL:", t(colSums(clean)))),
    cbind(rbind(wide, NA), X = NA), long,
    setNames(long, c("couleur \u00e9", "eye colour", "Count")),
    rbind(transform(long, Freq = Freq - 2), transform(long, Freq = 2)), padded,
    data.matrix(long) |> data.frame(),
    as.data.frame(addmargins(hair_eye)), people, data.frame(lapply(people, as.character)),
    transform(people, Eye = factor(Eye, c(levels(Eye), "Violet"))),
    read.csv(text = capture.output(write.csv(hair_eye)))
  )
  for (form in forms) expect_identical(counts_of(form), counts_of(clean))
  expect_identical(counts_of(Freq ~ Hair + Eye, data = long), counts_of(clean))
  expect_identical(counts_of(~ Hair + Eye, data = HairEyeColor), counts_of(clean))
  expect_identical(counts_of(~., data = people), counts_of(clean))
  expect_identical(counts_of(people$Hair, as.character(people$Eye)), counts_of(clean))
  expect_length(fiber(Freq ~ .^2, data = as.data.frame(HairEyeColor))$margins, 3)
})

test_that("what was inferred or dropped is said", {
  expect_message(fiber(long), "Read `Freq` as counts, classified by Hair .4 levels., Eye")
  expect_message(fiber(rbind(clean, Total = colSums(clean))), "Dropped \"Total\"")
  expect_message(fiber(rbind(clean, colSums(clean))), "last row is the sum")
  expect_message(fiber(c(NA, "a", "b"), c("a", "b", "a")), "1 case with a missing label")
  expect_silent(fiber(hair_eye))
})

test_that("ambiguous forms and text are refused, with a way out", {
  expect_error(fiber(mtcars[c("cyl", "am")]), "ambiguous.*formula")
  expect_error(fiber(data.frame(wave = 1:3, a = 5:7, b = c(9, 2, 4))), "`wave`")
  expect_error(fiber(data.frame(arm = c("a", "b"), y = 3:4, n = c(9, 7))), "ambiguous")
  expect_error(fiber(transform(long, Freq = format(Freq))), "`Freq` holds numbers as text")
  expect_error(fiber(transform(wide, Blue = c("20", "n/a", "17", "1,094"))), "`Blue`")
  for (sep in c(";", "\t")) {
    expect_error(fiber(read.csv(text = capture.output(write.table(wide, sep = sep)))), "`sep`")
  }
  expect_error(fiber(rbind(clean, Total = 1)), "not the sum")
  expect_error(fiber(~ Hair + Eye, data = long), "looks like counts")
  expect_error(fiber(Freq ~ Hair + Eyes, data = long), "Eyes")
  expect_error(fiber(people$Hair, people$Eye[-1]), "equally long")
})

test_that("fitted models give the test of their table", {
  admissions <- as.data.frame(UCBAdmissions)
  strata <- cbind(admissions[c(TRUE, FALSE), ], rejected = admissions$Freq[c(FALSE, TRUE)])
  cases <- admissions[rep(seq_len(24), admissions$Freq), ]
  fits <- list(
    glm(Freq ~ .^2, poisson, transform(admissions, Dept = ordered(Dept))),
    MASS::loglm(~ (Admit + Gender + Dept)^2, UCBAdmissions),
    glm(cbind(Freq, rejected) ~ Gender + Dept, binomial, strata),
    glm(Admit ~ Gender + Dept, binomial, cases)
  )
  reference <- exact_test(UCBAdmissions, ~ .^2)
  for (fit in fits) {
    result <- suppressMessages(exact_test(fit))
    expect_equal(result[c("statistic", "parameter", "p.value")], reference[c(1:2, 3)])
  }
})

test_that("offsets and fractional covariates are kept", {
  set.seed(1)
  data <- data.frame(dose = c(0.5, 1.5, 2, 2.25, 3, 1 / 3), exposure = 1:6, y = c(1, 4, 3, 8, 9, 5))
  fits <- list(
    glm(y ~ dose + offset(log(exposure)), poisson, data), glm(y ~ log(2^exposure), poisson, data),
    glm(cbind(y, 10 - y) ~ dose, binomial, data, offset = exposure / 5)
  )
  for (fit in fits) {
    result <- exact_test(fit, statistic = "deviance")
    expect_equal(unname(c(result$statistic, result$parameter)), c(deviance(fit), df.residual(fit)))
  }
  expect_error(exact_test(glm(y ~ sqrt(exposure), poisson, data)), "no grid")
  expect_error(exact_test(glm(y ~ dose, gaussian, data)), "Poisson")
})

test_that("a model within a larger one gives the enumerated test", {
  x <- array(c(3, 1, 0, 2, 1, 2, 2, 1, 2, 0, 1, 3), c(2, 2, 3))
  problem <- enumerated(x, list(c(1, 3), 2:3))
  frame <- as.data.frame(as.table(x))
  fit <- function(formula, u) {
    data <- replace(frame, "Freq", u)
    suppressWarnings(glm(formula, poisson, data, epsilon = 1e-11, maxit = 60))
  }
  gain <- function(u) deviance(fit(Freq ~ Var3 * (Var1 + Var2), u)) - deviance(fit(Freq ~ .^2, u))
  reference <- sum(problem$probabilities[apply(problem$tables, 2, gain) >= gain(c(x)) - 1e-6])
  result <- exact_test(problem$fiber, statistic = "deviance", against = ~ .^2)
  expect_equal(
    unname(c(result$statistic, result$parameter, result$p.value)), c(gain(c(x)), 1, reference)
  )
  set.seed(2)
  smaller <- fit(Freq ~ Var3 * (Var1 + Var2), c(x))
  sampled <- exact_test(smaller, NULL, "deviance", "sis", 3000, against = fit(Freq ~ .^2, c(x)))
  expect_p_value(sampled, reference)
  expect_error(exact_test(problem$fiber, against = ~ 1 * 2), "must contain")
})

test_that("stray text and look-alike labels are named", {
  long <- data.frame(a = c("x", "y", "x", "y"), b = c("p", "p", "q", "q"), n = 1:4)
  expect_error(fiber(replace(long, "n", c("1", "#N/A", "3", "4"))), "\"#N/A\" is no number")
  for (pair in list(c("Red", "red"), c("Red", "Red."), c("Br\u00fcn", "Bru\u0308n"))) {
    long$a <- c(pair, "y", "y")
    expect_match(capture_messages(fiber(long)), "look alike", all = FALSE)
  }
  long$a <- c("A+", "A-", "y", "y")
  expect_false(any(grepl("look alike", capture_messages(fiber(long)))))
})

test_that("a level of NA is a level like any other, beside short labels too", {
  x <- table(c("a", "a", "b", NA, NA, "b"), c(1, 2, 2, 1, 1, 2), useNA = "ifany")
  expected <- fisher.test(x)$p.value
  expect_equal(exact_fisher(x)$p.value, expected)
  expect_equal(exact_test(x, statistic = "probability")$p.value, expected)
  expect_equal(exact_each(list(x, t(x)), exact_fisher)$p.value, rep(expected, 2))
  expect_equal(exact_each(simplify2array(list(x, x)), exact_fisher)$p.value, rep(expected, 2))
})
