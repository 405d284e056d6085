# A fault in what all engines share shows as a p-value that changes when it should not.

for (kind in names(table_kinds)) {
  test_that(paste("exact answers match a plain enumeration:", kind), {
    for (seed in seq_len(repeats(12))) {
      set.seed(seed)
      problem <- listed_problem(kind)
      x <- problem$build(problem$x)
      question <- listed_question(problem)
      p <- exact_p(x, NULL, question$statistic, scores = question$scores)
      expect_within(p, question$p, paste("seed", seed))
      expect_equal(quietly(count_tables(x, method = "exact"))$digits, format(ncol(problem$tables)))
      expect_true(all(quietly(expected_counts(x))[rowSums(problem$tables) > 0] > 0))
    }
  })

  test_that(paste("the same constraints, stated another way, give the same answer:", kind), {
    for (seed in seq_len(repeats(8))) {
      set.seed(seed)
      problem <- listed_problem(kind)
      question <- listed_question(problem)
      cells <- sample(length(problem$x))
      mix <- diag(nrow(problem$a))
      mix[sample(nrow(mix) - 1, 1) + 1, 1] <- one_of(c(1, 3, 2019))
      a <- rbind(mix %*% problem$a, -problem$a[1, ])[sample(nrow(mix) + 1), cells]
      options <- list(
        zeros = problem$zeros[cells], odds = problem$odds[cells], binary = isTRUE(problem$binary)
      )
      x <- do.call(fiber, c(list(problem$x[cells], a), options))
      expect_within(
        exact_p(x, NULL, question$statistic, scores = question$scores[cells]), question$p,
        paste("seed", seed)
      )
      b <- a %*% problem$x[cells]
      if (max(abs(b)) >= 2^31) next
      count <- count_tables(do.call(fiber_from_matrix, c(list(a, b), options)), method = "exact")
      expect_equal(count$digits, format(ncol(problem$tables)))
    }
  })
}

test_that("reordering, transposing, an empty level or an idle stratum change no p-value", {
  for (seed in seq_len(repeats(25))) {
    set.seed(seed)
    x <- array(rpois(12, 2), c(2, 2, 3))
    if (seed %% 2 == 0) x[1, , ] <- round(log_uniform(1, 1e3, 3e8) * sample(c(1, 1, 0.5), 6, TRUE))
    statistic <- one_of(c("pearson", "deviance", "probability", "freeman_tukey", "cressie_read"))
    model <- one_of(list(two_way_terms(3), list(c(1, 3), 2:3)))
    p <- function(x, margins = model) exact_p(x, margins, statistic)
    same <- c(
      p(x[2:1, , sample(3)]), p(aperm(x), lapply(model, function(margin) 4 - margin)),
      p(array(c(x, numeric(4)), c(2, 2, 4))), p(array(c(x, 0, 7, 0, 1e6), c(2, 2, 4))),
      p(c(x), margin_rows(dim(x), model))
    )
    expect_equal(same, rep(p(x), 5), tolerance = 1e-6, label = paste("seed", seed))
  }
})

test_that("shifting or scaling a statistic changes no p-value or law, in any engine", {
  for (seed in seq_len(repeats(10))) {
    set.seed(seed)
    x <- matrix(rpois(6, 2) + 1, 2)
    if (seed %% 2 == 0) x[1, ] <- round(log_uniform(3, 1e3, 1e8))
    whole <- outer(1:2, sample(0:4, 3))
    scale <- 10^sample(-12:12, 1)
    scores <- (whole + round(log_uniform(1, 1, 1e6))) * scale
    at_zero <- function(u) sum((u - x) * whole / 10) * scale
    for (method in c("exact", "direct", "sis", "mcmc")) {
      p <- function(...) {
        set.seed(seed)
        quietly(exact_test(x, NULL, ..., method = method, draws = 320))$p.value
      }
      expect_equal(p("linear", scores = scores), p("linear", scores = whole))
      expect_equal(p(at_zero), p(function(u) sum(u * whole)))
    }
    law <- function(...) null_distribution(x, NULL, ...)$probabilities
    expect_equal(law("linear", scores = scores), law("linear", scores = whole))
    expect_equal(law(at_zero), law("linear", scores = whole))
  }
})

test_that("a term's test stays when rows are grouped or split, or a covariate changes units", {
  for (seed in seq_len(repeats(6))) {
    set.seed(seed)
    cases <- data.frame(
      x = sample(wide_covariate(3), 24, TRUE), z = rbinom(24, 1, 0.5), y = rbinom(24, 1, 0.4)
    )
    grouped <- aggregate(cbind(y, no = 1 - y) ~ x + z, cases, sum)
    statistic <- one_of(c("pearson", "deviance", "freeman_tukey", "cressie_read"))
    test <- function(formula, data) {
      larger <- quietly(glm(formula, binomial, data))
      smaller <- quietly(glm(update(formula, . ~ . - z), binomial, data))
      unlist(
        exact_test(
          smaller, NULL, statistic, against = larger
        )[c("statistic", "parameter", "p.value")]
      )
    }
    expected <- test(cbind(y, no) ~ x + z, grouped)
    expect_gte(expected[[1]], 0)
    expect_equal(test(y ~ x + z, cases), expected, tolerance = 1e-6)
    expect_equal(
      test(y ~ x + z, transform(cases, x = (x + 2019) / 1000)), expected, tolerance = 1e-6
    )
  }
})
