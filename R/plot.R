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
