# Bars of equal width. Where the values lie on a grid, each bar holds equally many of its points,
# since otherwise the bars would rise and fall with the number that they happen to catch.
bar_breaks <- function(values, range) {
  width <- diff(range) / 40
  gaps <- diff(values)
  step <- if (length(gaps) > 0) min(gaps) else width
  on_grid <- step > width / 20 && all(abs(gaps / step - round(gaps / step)) < 1e-4)
  if (on_grid) width <- step * max(1, round(width / step))
  start <- range[1] - (if (on_grid) step else width) / 2
  start + width * (0:ceiling((range[2] - start) / width + 1e-9))
}

#' @export
plot.exactable_distribution <- function(x, ...) {
  if (length(x$values) == 0) refuse("There is nothing to plot: every draw was a dead end.")
  finite <- is.finite(x$values)
  span <- pmin(pmax(quantile(x, c(0.0005, 0.998)), min(x$values[finite])), max(x$values[finite]))
  if (diff(span) == 0) span <- span + c(0, 1)
  shown <- x$values >= span[1] & x$values <= span[2]
  breaks <- bar_breaks(x$values[shown], span)
  bar <- factor(findInterval(x$values, breaks), seq_along(breaks[-1]))
  density <- tapply(x$probabilities, bar, sum, default = 0) / diff(breaks)

  # An observed value far out would squeeze the distribution into a corner.
  in_view <- isTRUE(abs(x$observed - mean(span)) < 3 * diff(span))
  limits <- range(breaks, if (in_view) x$observed)
  grid <- seq(max(limits[1], diff(limits) / 200), limits[2], length.out = 200)
  curve <- if (x$chi_square && x$df > 0) stats::dchisq(grid, x$df)
  frame <- list(
    x = NA, xlim = limits, ylim = c(0, 1.15 * max(density, curve)), xlab = x$label,
    ylab = "Density", main = "Null distribution", bty = "l", las = 1
  )
  do.call(plot, utils::modifyList(frame, list(...)))
  graphics::rect(breaks[-length(breaks)], 0, breaks[-1], density, col = "grey78", border = "white")
  if (!is.null(curve)) graphics::lines(grid, curve, col = "#0072B2", lwd = 2)
  if (in_view) graphics::abline(v = x$observed, col = "#D55E00", lwd = 2, lty = 2)

  keys <- c(TRUE, !is.null(curve), !is.na(x$observed))
  observed <- paste0("observed, ", format(x$observed, digits = 4), if (!in_view) " (off the scale)")
  graphics::legend(
    "topright", c("conditional", paste0("chi-square, ", x$df, " df"), observed)[keys],
    col = c("grey78", "#0072B2", "#D55E00")[keys], lwd = c(8, 2, 2)[keys], lty = c(1, 1, 2)[keys],
    bg = "white", box.col = "white"
  )
  invisible(x)
}

#' @export
plot.exactable_diagnostics <- function(x, ...) {
  if (x$draws == 0) refuse("There is nothing to plot: the result is exact.")
  # Each figure, its scale from good to bad, and where doubt begins.
  gauges <- list(
    `Effective size` = c(log10(x$ess), log10(max(x$draws, 1000)), 0, 2),
    `Dead ends` = c(x$dead_ends, 0, 1, 1), `Pareto shape` = c(x$pareto_shape, -0.5, 1.5, 0.7),
    `Audit divergence` = c(x$divergence, c(0, 2, 1) * log(max(x$draws, 20)))
  )
  texts <- c(
    with_commas(round(x$ess)), paste0(signif(100 * x$dead_ends, 2), "%"),
    round(c(x$pareto_shape, x$divergence), 2)
  )
  place <- function(i) vapply(gauges, function(g) min(max((g[i] - g[2]) / (g[3] - g[2]), 0), 1), 0)
  margins <- graphics::par(mar = c(3, 9, 4, 2))
  on.exit(graphics::par(margins))
  plot(
    NA, xlim = 0:1, ylim = c(4.5, 0.5), axes = FALSE, xlab = "", ylab = "",
    main = paste0(
      if (x$reliable) "Reliable" else "Not reliable", ": ", with_commas(x$draws), " draws"
    )
  )
  graphics::axis(2, 1:4, names(gauges), las = 1, tick = FALSE)
  graphics::axis(1, 0:1, c("good", "bad"), tick = FALSE)
  graphics::segments(0, 1:4, place(4), lwd = 12, col = "grey85", lend = 1)
  graphics::segments(place(4), 1:4, 1, lwd = 12, col = "#F0B48C", lend = 1)
  graphics::points(place(1), 1:4, pch = 19, cex = 1.4)
  known <- !is.na(place(1))
  graphics::text(
    ifelse(known, place(1), 0.5), 1:4, ifelse(known, texts, "not measured"), pos = 3, xpd = NA
  )
  invisible(x)
}
