# exactable beside the functions that R users have now. It needs MASS and vegan, and draws the
# chart in the file named by its argument, if it has one.
source(system.file("bench", "timing.R", package = "exactable"))
options(exactable.threads = 1)

# Each of these gives the seconds for one item of work: ours, then the peer's.
side_by_side <- function(ours, theirs) c(seconds_each(ours), seconds_each(theirs))

against_chisq <- function(x) {
  draws <- round(2e6 / length(x))
  ours <- function() exact_test(x, method = "direct", draws = 10 * draws)$draws
  c(seconds_each(ours), chisq_seconds(x, draws))
}

# fisher.test() gets the least workspace, in steps of ten, with which it succeeds.
against_fisher <- function(x) {
  works <- function(size) !inherits(try(fisher.test(x, workspace = size), TRUE), "try-error")
  workspace <- Find(works, 2 * 10^(5:8))
  side_by_side(
    function() as_items(1, exact_fisher(x)),
    function() as_items(1, fisher.test(x, workspace = workspace))
  )
}

against_loop <- function(dim, mean, count) {
  tables <- simulated(c(dim, count), mean)
  side_by_side(
    function() nrow(exact_each(tables, exact_fisher, conf.int = FALSE)),
    function() as_items(50, apply(tables[, , 1:50], 3, fisher.test, conf.int = FALSE))
  )
}

against_mantelhaen <- function(x) {
  side_by_side(
    function() as_items(1, exact_mantelhaen(x)),
    function() as_items(1, mantelhaen.test(x, exact = TRUE))
  )
}

# Both return their tables to R. The chain's are discounted by the C-score's autocorrelation.
against_vegan <- function(x, method) {
  c_score <- function(u) sum(tcrossprod(u, 1 - u) * tcrossprod(1 - u, u))
  model <- vegan::nullmodel(x, method)
  theirs <- if (method == "curveball") {
    draw <- function() simulate(model, 2000, thin = nrow(x), burnin = 1e4)
    correlations <- acf(apply(draw(), 3, c_score), 100, plot = FALSE)$acf[-1]
    time <- 1 + 2 * sum(correlations[cumsum(correlations < 0.01) == 0])
    function() as_items(2000 / time, draw())
  } else {
    function() as_items(5, simulate(model, 5))
  }
  ours <- function() sample_tables(x, 2000, NULL, "sis", binary = TRUE)$ess
  side_by_side(ours, theirs)
}

against_rlnorm <- function(k) {
  ours <- function() sample_given_sum(independent("lnorm", k), k / 3000, 1.5e7 / k)$ess
  side_by_side(ours, function() as_items(3e6 / k, rlnorm(3e6)))
}

cars <- MASS::Cars93
data(sipoo, BCI, package = "vegan")
presences <- list(sipoo = t(sipoo > 0) + 0, BCI = t(BCI > 0) + 0)
set.seed(1)
seconds <- list(
  `One table, against fisher.test` = lapply(list(
    `2 x 2, mean 10` = simulated(c(2, 2), 10), `2 x 2, mean 1,000` = simulated(c(2, 2), 1000),
    `2 x 3, mean 6` = simulated(2:3, 6), `mtcars, 6 x 3` = table(mtcars$carb, mtcars$gear),
    `4 x 4, mean 6` = simulated(c(4, 4), 6), `2 x 12, mean 8` = simulated(c(2, 12), 8),
    `Cars93, type by air bags` = table(cars$Type, cars$AirBags)
  ), against_fisher),
  `One of many tables, against fisher.test` = list(
    `2 x 2, mean 10` = against_loop(c(2, 2), 10, 2e5),
    `2 x 3, mean 30` = against_loop(2:3, 30, 2000),
    `3 x 3, mean 5` = against_loop(c(3, 3), 5, 2000)
  ),
  `Strata, against mantelhaen.test` = list(UCBAdmissions = against_mantelhaen(UCBAdmissions)),
  `One draw, against chisq.test` = lapply(list(
    `4 x 4, hair by eye` = margin.table(HairEyeColor, 1:2),
    `20 x 20, mean 3` = simulated(c(20, 20), 3), `5 x 5, mean 4,000` = simulated(c(5, 5), 4000)
  ), against_chisq),
  `One 0/1 table, against vegan's quasiswap` = lapply(presences, against_vegan, "quasiswap"),
  `One 0/1 table, against vegan's curveball` = lapply(presences, against_vegan, "curveball"),
  `Lognormals given their sum, against rlnorm` = list(`3,000 variables` = against_rlnorm(3000))
)
ratios <- lapply(seconds, vapply, function(both) both[2] / both[1], 0)
for (name in names(seconds)) {
  microseconds <- 1e6 * do.call(rbind, seconds[[name]])
  colnames(microseconds) <- c("ours, microseconds", "the peer's")
  report(name, cbind(microseconds, `times its speed` = ratios[[name]]))
}
report("One unit, in microseconds", 1e6 * unit)

for (file in commandArgs(trailingOnly = TRUE)) {
  png(file, 1500, 1400, res = 170)
  par(mar = c(4, 1, 1, 1))
  options(scipen = 5)
  dotchart(
    rev(unlist(unname(ratios))),
    groups = rev(factor(rep(names(ratios), lengths(ratios)), names(ratios))),
    log = "x", pch = 19, pt.cex = 1.1, cex = 0.85, xlim = range(0.5, ratios),
    xlab = "Times the speed of the peer, on one thread"
  )
  abline(v = 1, lty = 2)
  dev.off()
}
