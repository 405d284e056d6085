# Shared by the benchmarks. Every figure is a ratio of two times taken in the same run.

library(exactable)
set.seed(1)

# Seconds per item: `run` returns how many items it made. The best of three spells of 0.2 s.
seconds_each <- function(run) {
  min(replicate(3, {
    start <- proc.time()[["elapsed"]]
    items <- 0
    while (proc.time()[["elapsed"]] - start < 0.2) items <- items + run()
    (proc.time()[["elapsed"]] - start) / items
  }))
}

# Counts a call as so many items.
as_items <- function(items, call) {
  force(call)
  items
}

chisq_seconds <- function(x, draws = 1e5) {
  seconds_each(function() as_items(draws, chisq.test(x, simulate.p.value = TRUE, B = draws)))
}

# One unit is the time that chisq.test() takes to simulate one 4 x 4 table.
unit <- chisq_seconds(margin.table(HairEyeColor, 1:2))
units_each <- function(run) seconds_each(run) / unit

# The memory, in MB, that an expression adds to the peak of a new R process. Linux only.
added_memory <- function(expression) {
  line <- "grep('VmHWM', readLines('/proc/self/status'), value = TRUE)"
  peak <- sprintf("as.numeric(gsub('[^0-9]', '', %s))", line)
  code <- sprintf(
    "library(exactable); before <- %s; result <- %s; cat((%s - before) / 1024)",
    peak, deparse1(substitute(expression)), peak
  )
  as.numeric(system2(file.path(R.home("bin"), "Rscript"), c("-e", shQuote(code)), stdout = TRUE))
}

report <- function(title, figures) {
  cat("\n", title, "\n", sep = "")
  if (is.null(dim(figures))) figures <- cbind(` ` = figures)
  print(noquote(formatC(signif(figures, 3), format = "fg", big.mark = ",")), right = TRUE)
}

simulated <- function(dim, mean) array(rpois(prod(dim), mean), dim)
