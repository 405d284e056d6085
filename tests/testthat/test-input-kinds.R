events <- c(0, 1, 2, 3, 5)
trials <- rep(20, 5)
dose <- c(0, 25, 75, 125, 200)

test_that("a trend takes its events, trials and scores in any order, and in every layout", {
  listed <- plain_responses(events, trials, matrix(1, 5))
  rises <- sum(proportions(exp(listed$log_weights))[c(listed$changes %*% dose) >= 0])
  groups <- data.frame(dose, events, n = trials)
  cases <- data.frame(dose = rep(dose, each = 20), ill = c(outer(1:20, events, "<=")))
  by_dots <- function(...) exact_trend(...)
  results <- quietly(list(
    exact_trend(events, trials, scores = dose, alternative = "greater"),
    exact_trend(events, trials, dose, alternative = "greater"),
    exact_trend(events, trials, "greater", score = dose), by_dots(events, trials, dose, "g"),
    exact_trend(scores = dose, x = events, "greater", trials),
    exact_trend(events, dose, "greater", n = trials),
    exact_trend(cbind(trials - events, events), dose, "greater"),
    exact_trend(cbind(events, rest = trials - events), dose, "greater"),
    exact_trend(cbind(events, n = trials), dose, "greater"), exact_trend(groups, dose, "greater"),
    exact_trend(cbind(events, n - events) ~ dose, groups, "greater"),
    exact_trend(ill ~ dose, data = cases, alternative = "greater"),
    exact_trend(cases$ill, cases$dose, "greater")
  ))
  for (result in results) expect_equal(result$p.value, rises)
  expect_match(results[[1]]$read, "one-sided: does the share of \"events\" rise .* 0, 25, 75")
  expect_output(print(exact_trend(events, trials, dose)), "alternative: two.sided")
  expect_error(exact_trend(events, scores = dose), "`n`")
  expect_message(exact_trend(rbind(yes = events, no = trials), NULL, "less"), "Took \"no\"")
  expect_message(exact_trend(ill ~ c("b", "a", "c")[1 + dose %% 3], cases), "text, which has no")
})

test_that("the two answers of a pair are matched by their labels", {
  expect_equal(exact_mcnemar(rep(0, 8), rep(1, 8))$p.value, 2 / 2^8)
  expect_equal(exact_mcnemar(rep(1, 8), rep(0, 8), alternative = "less")$p.value, 1 / 2^8)
  before <- rep(c(1, 0, 0, 1), c(3, 8, 2, 4))
  after <- rep(c(0, 1, 0, 1), c(3, 8, 2, 4))
  long <- data.frame(
    answer = c(before, after, 1), time = c(rep(1:2, each = 17), 1), id = c(1:17, 1:18)
  )
  results <- quietly(list(
    exact_mcnemar(before == 1, after), exact_mcnemar(table(before, factor(after, 1:0))),
    exact_mcnemar(c("no", "yes")[before + 1], factor(c("No", "Yes")[after + 1], c("Yes", "No"))),
    exact_mcnemar(data.frame(before, after)), exact_mcnemar(answer ~ time | id, shuffled(long)),
    exact_test(table(before, factor(after, 1:0)), symmetry())
  ))
  for (result in results) expect_equal(result$p.value, binom.test(3, 11)$p.value)
  expect_match(results[[5]]$read, "17 pairs.*1 missing")
  expect_equal(quietly(exact_mcnemar(table(rep(0, 8), rep(0:1, c(1, 7)))))$p.value, 2 / 2^7)
  expect_message(exact_mcnemar(before, c("u", "v")[after + 1]), "by position")
})

test_that("a code is an allele only where it can be one", {
  alleles <- function(...) rownames(quietly(exact_hardy_weinberg(c(...)))$expected)
  expect_setequal(alleles("A/A", "A/G", "N/N", "0/0", "G/-"), c("A", "G"))
  expect_setequal(alleles("MM", "NN"), c("M", "N"))
  expect_setequal(alleles("0/0:31", "1/1:28", "./.:0"), c("0", "1"))
  expect_setequal(alleles("1/1", "1/2", "0/0"), c("1", "2"))
  expect_setequal(alleles("0/0", "0/1", "1/2"), c("0", "1", "2"))
  expect_message(exact_hardy_weinberg(c("A/A", "A/G", "X/X")), "\"X\" as an allele")
  expect_message(exact_hardy_weinberg(c(one = 30, two = 20, three = 5)), "heterozygote")
  calls <- rep(c("A/A", "A/G", "G/G", "N/N"), c(30, 20, 5, 4))
  expect_match(quietly(exact_hardy_weinberg(calls))$read, "^55 people, 2 alleles .A, G.; 4 missing")
  expect_error(exact_hardy_weinberg(cbind(AA = 1:3, AB = 4:6, BB = 7:9)), "exact_each")
})

test_that("janitor's tables are read through every adornment", {
  suppressWarnings(skip_if_not_installed("janitor")) # loading it asks the system for its time zone
  cars <- transform(mtcars, vs = replace(vs, 1:2, NA), am = replace(am, 5, NA))
  plain <- janitor::tabyl(cars, am, vs)
  totalled <- janitor::adorn_totals(plain, c("row", "col"), name = "Both")
  shares <- janitor::adorn_percentages(totalled)
  forms <- list(plain, totalled, shares, janitor::adorn_ns(janitor::adorn_pct_formatting(shares)))
  for (x in forms) {
    result <- quietly(exact_fisher(x))
    expect_equal(result$p.value, fisher.test(cars$am, cars$vs)$p.value)
    expect_match(result$read, "29 cases: am .0, 1. by vs .0, 1.; 3 missing")
  }
  gears <- janitor::adorn_totals(janitor::tabyl(mtcars, gear))
  expect_equal(quietly(exact_chisq(gears))$p.value, exact_chisq(c(15, 12, 5))$p.value)
  expect_equal(
    quietly(exact_mantelhaen(janitor::tabyl(mtcars, am, vs, cyl)))$p.value,
    mantelhaen.test(mtcars$am, mtcars$vs, mtcars$cyl, exact = TRUE)$p.value
  )
})

test_that("a file from SPSS shows its labels, and loses its declared missing codes", {
  skip_if_not_installed("haven")
  file <- tempfile(fileext = ".sav")
  haven::write_sav(path = file, data.frame(
    gears = haven::labelled(mtcars$am + 1, c(automatic = 1, manual = 2)),
    engine = haven::labelled_spss(replace(mtcars$vs, 1:3, 9), c(V = 0, straight = 1), na_values = 9)
  ))
  expected <- fisher.test(mtcars$am[-(1:3)], mtcars$vs[-(1:3)])$p.value
  for (data in list(haven::read_sav(file), haven::read_sav(file, user_na = TRUE))) {
    results <- quietly(list(
      exact_fisher(data), exact_fisher(data$gears, data$engine), exact_fisher(engine ~ gears, data)
    ))
    for (result in results) {
      expect_equal(result$p.value, expected)
      expect_match(result$read, "gears .automatic, manual.*3 missing")
    }
    fit <- quietly(exact_glm(gears ~ engine, binomial, data))
    expect_match(fit$read, "29 cases, 10 with the outcome gears = manual; 3 rows missing")
  }
})

test_that("values for the cells follow their labels", {
  x <- c(round = 9, wrinkled = 11)
  expect_message(result <- exact_chisq(x, p = c(wrinkled = 0.75, round = 0.25)), "by its labels")
  expect_equal(result$p.value, exact_chisq(unname(x), p = c(0.25, 0.75))$p.value)
  odds <- hair_eye + 0
  expect_identical(quietly(fiber(hair_eye, odds = t(odds[4:1, ])))$odds, c(odds))
})

test_that("raters who are named as their grades are no repeated header", {
  grades <- data.frame(
    A = rep(c("A", "A", "B", "B"), c(6, 2, 3, 7)), B = rep(c("A", "B", "A", "B"), c(6, 2, 3, 7))
  )
  expect_equal(quietly(exact_mcnemar(grades))$p.value, binom.test(2, 5)$p.value)
})

test_that("a table with no cases, and a lost case, do not pass in silence", {
  expect_message(exact_fisher(matrix(0, 2, 2)), "no cases", class = "exactable_note")
  reading <- list(counts = diag(2), given = 3, missing = 0, totals = 0)
  expect_error(with_account(reading, kinds$two_way), "lost 1 of 3")
})

test_that("keys and totals are no counts, and keys come through", {
  genes <- data.frame(gene = 1:3, a = c(12, 3, 8), b = c(5, 0, 8), c = c(7, 1, 9), d = c(16, 4, 9))
  expected <- exact_each(genes[-1], exact_chisq)$p.value
  expect_message(found <- exact_each(genes, exact_chisq), "`gene` as a key")
  expect_identical(found[c("p.value", "gene")], data.frame(p.value = expected, gene = 1:3))
  totalled <- cbind(genes[-1], all_four = rowSums(genes[-1]))
  expect_message(found <- exact_each(totalled, exact_chisq), "`all_four` as the total")
  expect_identical(found$p.value, expected)
  expect_match(attr(found, "read"), "40 cases; rows .a, b. and .c, d.; left out all_four")

  cars <- transform(mtcars, cyl = replace(cyl, 1:9, NA))
  found <- exact_each(cars, exact_fisher, by = "cyl", table = ~ am + vs, alternative = "less")
  expect_identical(found$cyl, c(4, 6, 8, NA))
  expect_equal(
    found$p.value[4], fisher.test(cars$am[1:9], cars$vs[1:9], alternative = "less")$p.value
  )
  grouped <- structure(as.data.frame(UCBAdmissions), groups = data.frame(Dept = 1, .rows = 1))
  expect_equal(
    quietly(exact_each(grouped, exact_fisher))$estimate,
    exact_each(UCBAdmissions, exact_fisher)$estimate
  )
})

test_that("scores and probabilities follow their names, or else the rows of the data", {
  x <- xtabs(~ cyl + gear, mtcars)
  scores <- list(gear = c(0, 0, 1), cyl = c(4, 6, 8))
  expect_equal(
    exact_mantelhaen(x, scores = scores)$statistic[[1]], 31 * cor(mtcars$cyl, mtcars$gear == 5)^2
  )
  expect_equal(exact_test(x, statistic = "linear", scores = scores)$statistic[[1]], 30)
  peas <- data.frame(kind = c("z", "a", "m"), n = c(14, 11, 7), p = c(0.5, 0.3, 0.2))
  expected <- exact_chisq(peas$n, p = peas$p)$p.value
  expect_message(result <- exact_chisq(n ~ kind, peas, peas$p), "order of the rows")
  expect_equal(result$p.value, expected)
  counts <- c(z = 14, a = 11, m = 7)
  expect_equal(quietly(exact_chisq(counts, p = c(M = 0.2, Z = 0.5, A = 0.3)))$p.value, expected)
  expect_message(exact_chisq(counts, p = c(m = 0.2, z = 0.5, b = 0.3)), "by position")
  groups <- data.frame(dose, events, others = trials - events)[5:1, ]
  results <- quietly(list(
    exact_trend(cbind(events, others) ~ dose, groups, sqrt(groups$dose), "greater"),
    exact_trend(cbind(events, others) ~ sqrt(dose), groups, "greater")
  ))
  expected <- exact_trend(events, trials, sqrt(dose), "greater")$p.value
  for (result in results) expect_equal(result$p.value, expected)
})

test_that("the cells of many tables are placed by their names and labels", {
  expected <- exact_fisher(rbind(c(8, 2), c(3, 9)))$estimate[[1]]
  wide <- data.frame(drug_yes = 8, placebo_no = 9, drug_no = 2, placebo_yes = 3)
  expect_equal(quietly(exact_each(wide, exact_fisher))$estimate, expected)
  namings <- list(c("yes_yes", "no_no", "yes_no", "no_yes"), c("both", "neither", "one", "two"))
  for (names in namings) {
    expect_equal(quietly(exact_each(setNames(wide, names), exact_mcnemar))$estimate, 2 / 3)
  }
  sites <- data.frame(site = c(1, 1, 2, 2), arm = c("a", "b", "b", "a"), yes = c(8, 3, 3, 8))
  sites$no <- c(2, 9, 9, 2)
  found <- quietly(exact_each(sites, exact_fisher, by = "site", columns = c("yes", "no")))
  expect_equal(found$estimate, rep(expected, 2))
  expect_error(quietly(exact_mantelhaen(sites)), "outcomes")
  expect_message(exact_each(list(hair_eye[1:2, 1:2], hair_eye[2:1, 1:2]), exact_fisher), "orders")
})

test_that("other habits get their answer, or the way out", {
  counted <- aggregate(mpg ~ am + vs, mtcars, length)
  expect_equal(quietly(exact_fisher(counted))$p.value, fisher.test(mtcars$am, mtcars$vs)$p.value)
  expect_message(exact_fisher(cbind(mtcars$am, mtcars$vs)), "rows are cases")
  expect_error(exact_fisher(~ am + vs, mtcars, subset = cyl > 4), "subset of `data`")
  expect_equal(nobs(update(exact_fisher(~ am + vs, mtcars), data = mtcars[1:20, ])), 20)
  x <- matrix(c(3, 12, 20, 4), 2, dimnames = list(c("pre_no", "pre_yes"), c("post_yes", "post_no")))
  expect_equal(quietly(exact_mcnemar(x))$p.value, binom.test(3, 7)$p.value)
  expect_equal(
    exact_mcnemar(vs ~ am, mtcars)$estimate, exact_mcnemar(mtcars$am, mtcars$vs)$estimate
  )
})
