# Many tables in one call, and the everyday call on one.
source(system.file("bench", "timing.R", package = "exactable"))
options(exactable.threads = 1)

two_groups <- function(hits, size, others, rest) cbind(hits, size - hits, others, rest - others)
n <- 2e5
sizes <- rpois(n, 80) + 1
hits <- rhyper(n, 1000, 19000, sizes)
shares <- runif(n, 0.01, 0.5)
batches <- list(
  `20 against 20` = two_groups(rbinom(n, 20, 0.4), 20, rbinom(n, 20, 0.5), 20),
  `gene sets of 80 in 20,000` = two_groups(hits, sizes, 1000 - hits, 20000 - sizes),
  `10,000 against 10,000` = two_groups(rbinom(n, 1e4, shares), 1e4, rbinom(n, 1e4, shares), 1e4)
)
by_base_r <- function(tables, ...) {
  units_each(function() as_items(50, apply(tables[, , 1:50], 3, fisher.test, ...)))
}
report("One of many 2 x 2 tables, units", t(vapply(batches, function(rows) {
  c(
    `p-value` = units_each(function() nrow(exact_each(rows, exact_fisher, conf.int = FALSE))),
    fisher.test = by_base_r(array(t(rows), c(2, 2, n)), conf.int = FALSE),
    `with interval` = units_each(function() nrow(exact_each(rows[1:5000, ], exact_fisher))),
    `fisher.test with it` = by_base_r(array(t(rows), c(2, 2, n)))
  )
}, numeric(4))))

genotypes <- t(vapply(shares[1:2e4], function(q) {
  rmultinom(1, 5000, c((1 - q)^2, 2 * q * (1 - q), q^2))
}, numeric(3)))
report("Units", c(
  `one of many markers in 5,000 people` = units_each(function() {
    nrow(exact_each(genotypes, exact_hardy_weinberg))
  }),
  `Mendel's 556 peas` = units_each(function() {
    as_items(1, exact_test(c(315, 108, 101, 32), odds = c(9, 3, 3, 1)))
  })
))

lead_on_one <- function(x, ...) {
  seconds_each(function() as_items(1, fisher.test(x, ...))) /
    seconds_each(function() as_items(1, exact_fisher(x)))
}
# About 85 cases in uneven cells, kept if fisher.test() needs a tenth of a second for them.
hard_table <- function() {
  dim <- sample(list(c(4, 4), c(4, 5), c(3, 6)), 1)[[1]]
  chances <- outer(rgamma(dim[1], 4), rgamma(dim[2], 4)) * rgamma(prod(dim), 8)
  x <- array(rmultinom(1, sample(60:110, 1), chances), dim)
  seconds <- system.time(found <- try(fisher.test(x, workspace = 2e7), TRUE))[["elapsed"]]
  if (seconds > 0.1 && is.list(found)) x else hard_table()
}
report("Times the speed of fisher.test, on tables that are hard for it", quantile(
  replicate(25, lead_on_one(hard_table(), workspace = 2e7)), c(0, 0.5, 1)
))

report("Memory added by ten million rows, MB", c(
  `the rows` = added_memory(matrix(1:7, 1e7 + 4, 4)),
  `and their test` = added_memory(
    exact_each(matrix(1:7, 1e7 + 4, 4), exact_fisher, conf.int = FALSE)
  )
))
