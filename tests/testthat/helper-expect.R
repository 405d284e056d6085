expect_p_value <- function(result, reference) {
  expect_true(result$reliable)
  expect_lte(abs(result$p.value - reference), 4.5 * result$p.value.se + 1e-9 * reference)
}

# Each class's share of the weight is within five standard errors of its probability.
expect_law <- function(classes, drawn, probabilities) {
  expect_false(anyNA(classes))
  weights <- weights_of(drawn)
  by_class <- function(x) c(tapply(x, factor(classes, seq_along(probabilities)), sum, default = 0))
  squares <- by_class(weights^2)
  variance <- pmax(
    squares * (1 - probabilities)^2 + (sum(squares) - squares) * probabilities^2,
    probabilities * (1 - probabilities) * sum(squares)
  )
  error <- abs(by_class(weights) - probabilities)
  expect_lte(max(error / (sqrt(variance) + sum(squares))), 5)
}

# The draws are tables of the fiber, and have its law.
expect_fiber_law <- function(drawn, problem) {
  cells <- nrow(problem$tables)
  key <- function(tables) do.call(paste, as.data.frame(t(matrix(as.integer(tables), cells))))
  expect_law(match(key(drawn$tables), key(problem$tables)), drawn, problem$probabilities)
}

expect_total <- function(result, log) {
  expect_true(result$reliable)
  expect_lte(abs(result$log - log), 4.5 * result$se + 1e-9)
}

digits_modulo <- function(digits, modulus) {
  Reduce(function(rest, digit) (10 * rest + digit) %% modulus, utf8ToInt(digits) - 48, 0)
}
