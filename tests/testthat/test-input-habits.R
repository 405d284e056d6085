peas <- c(315, 108, 101, 32)

test_that("a habit from another function gets a message, and keeps its meaning", {
  x <- matrix(c(8, 2, 3, 9), 2)
  expect_message(
    result <- exact_test(x, statistic = "probability", alternative = "greater"), "fisher.test"
  )
  expect_equal(result$p.value, fisher.test(x)$p.value)
  expect_message(exact_test(peas, c(9, 3, 3, 1)), "`odds`")
  expect_message(exact_test(peas, expected = 556 * c(9, 3, 3, 1) / 16, draws = 100), "`odds`")
  expect_error(exact_test(peas, p = c(9, 3, 3, 1) / 16), "`odds`")
  expect_error(exact_test(x, B = 2000), "`draws`")
  expect_message(exact_test(UCBAdmissions, ~ Dept * (Admit + Gender), "linear"), "`scores`")
  expect_message(
    exact_test(table(mtcars$am, mtcars$carb), statistic = "linear"), "not by their labels"
  )
  expect_silent(exact_test(x, statistic = "linear", alternative = "less"))
})

test_that("the print names the tail and the odds", {
  expect_output(print(exact_test(diag(2), statistic = "linear")), "large values")
  expect_output(print(exact_test(peas, odds = c(9, 3, 3, 1))), "given probabilities")
})

test_that("a file that was read with the wrong settings is named as such", {
  lines <- rep(c("yes,old", "no,old", "no,young", "yes,young", "no,young"), 3)
  read <- function(..., header = TRUE) quietly(fiber(read.csv(text = c(...), header = header)))
  for (sep in c(";", "\t", "|")) expect_error(read(gsub(",", sep, c("vote,age", lines))), "`sep`")
  expect_error(fiber(~ vote + age, data = read.csv2(text = c("vote,age", lines))), "`sep`")
  expect_error(read("Survey,", "vote,age", lines), "header")
  expect_error(read("Survey,", ",", "vote,age", lines), "header")
  expect_error(read("vote,age", lines, header = FALSE), "header")
  expect_error(read("vote,age", lines, "vote,age", lines), "repeats the header")
  expect_identical(read("vote,age", lines)$dim, c(2L, 2L))
  expect_identical(read("genotype", rep(c("A|G", "A|A"), 4))$dim, 2L)
})

test_that("complex numbers and stray bytes get a result or a clear error", {
  expect_error(permanent(matrix(1i, 2, 2)), "complex")
  expect_error(exact_test(matrix(1i, 2, 2)), "complex")
  stray <- setNames(data.frame(c("a", "\xe9"), 1:2), c("\xe9", "n"))
  expect_identical(quietly(fiber(stray))$observed, 1:2)
  Encoding(stray[[1]]) <- "UTF-8" # as a reader marks it that was told the wrong encoding
  expect_identical(quietly(fiber(stray))$observed, 1:2)
  expect_match(exact_fisher(stray[c(1, 2, 1), 1], c(1, 1, 2))$read, "<e9>")
})
