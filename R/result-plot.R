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
  plot_law(x, "greater", list(...))
  invisible(x)
}

# Few values are spikes, each as high as its chance. Many are pooled into the bars of a density.
plot_law <- function(law, alternative, given) {
  if (length(law$values) == 0) refuse("There is nothing to plot: every draw was a dead end.")
  span <- span_of(law)
  shown <- law$values >= span[1] & law$values <= span[2]
  as_spikes <- sum(shown) <= 60 && !law$pooled
  if (diff(span) == 0) span <- span + c(-1, 1)
  # An observed value far out would squeeze the distribution into a corner.
  in_view <- isTRUE(abs(law$observed - mean(span)) < 3 * diff(span))
  in_tail <- tail_of(law, alternative)
  breaks <- if (!as_spikes) bar_breaks(law$values[shown], span)
  heights <- function(kept) {
    bar <- factor(findInterval(law$values, breaks), seq_along(breaks[-1]))
    tapply(law$probabilities * kept, bar, sum, default = 0) / diff(breaks)
  }
  limits <- range(span, breaks, if (in_view) law$observed)
  grid <- seq(max(limits[1], diff(limits) / 200), limits[2], length.out = 200)
  curve <- if (!as_spikes && law$chi_square && law$df > 0) stats::dchisq(grid, law$df)
  top <- max(if (as_spikes) law$probabilities else heights(TRUE), curve)
  ticks <- pretty(c(0, top))
  restore <- with_room_for(format(ticks), 0.65)
  on.exit(restore())
  frame <- start_plot(list(
    xlim = limits, ylim = c(0, 1.35 * top), xlab = law$label, ylab = "", main = "Null distribution"
  ), given)
  if (is.null(given$ylab)) {
    line <- graphics::par("mar")[2] - 1.3
    graphics::title(ylab = if (as_spikes) "Probability" else "Density", line = line)
  }
  body <- frame[["col"]] %||% if (as_spikes) "grey45" else law_colours[["body"]]
  if (as_spikes) {
    colours <- ifelse(in_tail, law_colours["tail"], body)
    graphics::segments(law$values, 0, y1 = law$probabilities, col = colours, lwd = frame$lwd %||% 2)
    graphics::points(law$values, law$probabilities, col = colours, pch = 19, cex = 0.7)
  } else {
    for (part in c("body", "tail")) {
      graphics::rect(
        breaks[-length(breaks)], 0, breaks[-1], heights(part == "body" | in_tail),
        col = if (part == "body") body else law_colours[part], border = "white"
      )
    }
  }
  if (!is.null(curve)) {
    graphics::lines(grid, curve, col = law_colours["curve"], lwd = frame$lwd %||% 2)
  }
  in_view <- isTRUE(findInterval(law$observed, sort(graphics::par("usr")[1:2])) == 1)
  if (in_view) {
    graphics::segments(law$observed, 0, y1 = top, lty = 2)
    graphics::points(law$observed, top, pch = 25, bg = "black")
  }
  law_legend(law, in_view, !is.null(curve), body[1])
}

# All of a law with a handful of values, or else all but its far ends.
span_of <- function(law) {
  ends <- range(law$values[is.finite(law$values)])
  if (length(law$values) <= 12) {
    return(ends)
  }
  pmin(pmax(unname(quantile(law, c(0.0005, 0.998))), ends[1]), ends[2])
}

# Which values are at least as extreme as the observed one.
tail_of <- function(law, alternative) {
  gaps <- law$values - law$observed
  tie <- max(law$ties[["absolute"]], law$ties[["relative"]] * abs(law$observed), 0, na.rm = TRUE)
  tied <- law$values == law$observed | is.finite(gaps) & abs(gaps) <= tie
  tails <- lapply(list(greater = tied | gaps > 0, less = tied | gaps < 0), `%in%`, TRUE)
  chances <- vapply(tails, function(kept) sum(law$probabilities[kept]), 0)
  tails[[if (alternative == "two.sided") which.min(chances) else alternative]]
}

law_legend <- function(law, in_view, has_curve, body) {
  observed <- paste0("observed, ", format(law$observed, digits = 4))
  if (!in_view) observed <- paste(observed, "(off the scale)")
  keys <- data.frame(
    text = c("conditional law", paste0("chi-square, ", law$df, " df"), observed, "as extreme"),
    colour = c(body, law_colours[2], "black", law_colours[3]),
    width = c(6, 2, 1, 6), type = c(1, 1, 2, 1)
  )[c(TRUE, has_curve, !is.na(law$observed), in_view), ]
  plot_legend(keys$text, col = keys$colour, lwd = keys$width, lty = keys$type)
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
  restore <- with_room_for(names(gauges))
  on.exit(restore())
  start_plot(list(
    xlim = 0:1, ylim = c(4.5, 0.5), axes = FALSE, xlab = "", ylab = "",
    main = paste0(
      if (x$reliable) "Reliable" else "Not reliable", ": ", with_commas(x$draws), " draws"
    )
  ), list(...))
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
