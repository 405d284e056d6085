# Totals, which stay on the log scale.

new_total <- function(found, settings, epsilon, delta, label, ...) {
  reached <- expm1(max(found$conf.int - found$log))
  aimed <- settings$draws == 0 && settings$stopping == "error" && !found$guaranteed
  if (aimed && !is.finite(settings$seconds) && found$diagnostics$reliable &&
        isTRUE(reached > 1.001 * epsilon)) {
    warn(
      "The work budget ran out at a relative error of ", signif(reached, 2), ", short of ",
      "`epsilon`. Raise `control$effort` to ",
      ceiling(settings$effort * (reached / epsilon)^2), ".",
      class = "exactable_imprecise", fields = list(reached = reached)
    )
  }
  new_result("exactable_total", found$diagnostics, list(
    log = found$log, se = found$se, conf.int = structure(found$conf.int, conf.level = 1 - delta),
    guaranteed = found$guaranteed, digits = if (nzchar(found$digits)) found$digits, label = label,
    ...
  ))
}

# exp(log) as R would print it, if R could hold it.
format_exp <- function(log, digits = 4) {
  if (!is.finite(log) || abs(log) < 700) {
    return(format(signif(exp(log), digits), digits = digits))
  }
  exponent <- floor(log / log(10))
  mantissa <- signif(exp(log - exponent * log(10)), digits)
  if (mantissa >= 10) {
    mantissa <- mantissa / 10
    exponent <- exponent + 1
  }
  sprintf("%se%+.0f", format(mantissa, digits = digits), exponent)
}

#' @export
format.exactable_total <- function(x, digits = 4, ...) {
  note_unused(...)
  if (isTRUE(nchar(x$digits) <= 20)) {
    return(x$digits)
  }
  paste0(if (isTRUE(x$sign < 0)) "-", format_exp(x$log, digits))
}

#' @rdname exactable_methods
#' @export
as.double.exactable_total <- function(x, ...) {
  note_unused(...)
  value <- x[["value"]] %||% if (is.null(x$digits)) exp(x$log) else as.numeric(x$digits)
  if (is.finite(x$log) && (is.infinite(value) || value == 0)) {
    note("No double can hold ", format(x), ". Use its `log`.")
  }
  value
}

#' @export
print.exactable_total <- function(x, digits = 4, ...) {
  note_unused(...)
  writeLines(c(
    paste0(x$label, ": ", format(x, digits)),
    if (isTRUE(nchar(x$digits) > 20)) "every digit is in $digits",
    if (!x$exact) {
      paste0(
        100 * attr(x$conf.int, "conf.level"), "% interval", if (x$guaranteed) " (guaranteed)", ": ",
        format_exp(x$conf.int[1], digits), " to ", format_exp(x$conf.int[2], digits)
      )
    },
    footer_lines(x)
  ))
  if (!is.null(x$mckay)) print(x$mckay, digits)
  invisible(x)
}
