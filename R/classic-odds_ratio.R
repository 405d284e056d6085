# The classical tests of one odds ratio. Their `design` is "table", "strata" or "pairs".

# The null value `or`, the `level` or NULL for no interval, and the tests behind the `p`-value and
# the `interval`. Without a `tsmethod` those are base R's mix: "minlike" and "central".
odds_ratio_question <- function(call, or, alternative, level, midp, tsmethod) {
  if (!is_number(or) || or < 0) {
    refuse("`or` must be one number, at least 0, but it is ", shown(or), ".")
  }
  if (!is.null(level)) check_positive(level, "conf.level", below = 1)
  test <- effect_test(alternative, midp)
  if (!is.null(tsmethod)) {
    test$tsmethod <- check_choice(tsmethod, "tsmethod", c("minlike", "central", "blaker"))
    if (test$alternative != "two.sided") note_ignored(call, "tsmethod", "the test is one-sided.")
  }
  if (midp && test$tsmethod != "central") {
    refuse("`midp` goes only with `tsmethod = \"central\"`, which is then the default.")
  }
  p <- replace(test, "tsmethod", if (is.null(tsmethod) && !midp) "minlike" else test$tsmethod)
  list(or = or, level = level, interval = test, p = p)
}

odds_ratio_test <- function(design, reading, question, options, title, call) {
  if (length(options) > 0) check_needless_options(options, call)
  counts <- reading$counts
  laws <- odds_ratio_laws(design, counts, question$or)
  found <- in_core(core_effect(laws$near, question$level %||% 0.5, question$interval))
  p <- certain_p(in_core(core_effect_p_value(laws$null, log(question$or), question$p)))
  if (p$p < least_summed) {
    log_p <- far_log_p_value(laws$null, laws$near, laws$at, question$p)
    p <- certain_p(exp(log_p), log_p)
  }
  estimate <- if (found[["end"]] == 0) found[["estimate"]] else found[["end"]] * Inf
  name <- if (design == "strata") "common odds ratio" else "odds ratio"
  new_result(c("exactable_odds_ratio", "htest"), exact_diagnostics, c(
    switch(design,
      strata = list(statistic = c(S = sum(matrix(counts, 4)[1, ]))),
      pairs = list(statistic = c(b = counts[3]), parameter = c(`b + c` = counts[2] + counts[3]))
    ),
    list(p.value = p$p, p.value.se = 0), log_fields(p),
    if (!is.null(question$level)) {
      list(conf.int = structure(exp(unname(found[2:3])), conf.level = question$level))
    },
    list(estimate = `names<-`(exp(estimate), name), null.value = `names<-`(question$or, name)),
    about_test(
      if (question$p$midp) paste(title, "(mid-p)") else title, reading, call,
      question$p$alternative, odds_ratio_text(design, reading, question)
    ),
    list(observed = counts, job = c(question, design = design))
  ))
}

# The law is listed in full, so a request to sample it is checked and then set aside.
check_needless_options <- function(options, call) {
  method <- settings_from(options, list(binary = FALSE))$method
  needless <- c(if (!method %in% c("auto", "exact")) "method", "draws")
  note_ignored(call, needless, "the law of one odds ratio is always summed exactly.")
}

odds_ratio_text <- function(design, reading, question) {
  side <- question$p$alternative
  c(
    if (design == "pairs") {
      answers <- as_utf8(rownames(reading$counts) %||% c("the first answer", "the second"))
      sides <- reading$variables %||% names(dimnames(reading$counts))
      if (isTRUE(all(nzchar(sides[1:2]))) && length(sides) > 1) {
        answers <- paste(answers, "at", as_utf8(sides[1:2]))
      }
      paste("odds ratio: changes from", answers[1], "to", answers[2], "over changes back")
    } else if (!is.null(dimnames(reading$counts)) || side != "two.sided") {
      rows <- level_names(reading, 1)
      paste("odds ratio: the odds of", level_names(reading, 2)[1], "in", rows[1], "over", rows[2])
    },
    if (side != "two.sided") paste0("one-sided: is it ", side, " than ", question$or, "?")
  )
}

# The law at the `null`, the one `near` the estimate, and the function that gives it `at` any log
# odds ratio.
odds_ratio_laws <- function(design, counts, or) {
  cells <- matrix(as.double(counts), 4)
  at <- if (design == "pairs") {
    function(tilt) discordant_law(cells[3], cells[2], tilt)
  } else {
    function(tilt) in_core(core_odds_ratio_law(cells, tilt))
  }
  # Mantel and Haenszel's estimate.
  cross <- function(i, j) sum((cells[i, ] + 0.25) * (cells[j, ] + 0.25) / (colSums(cells) + 1))
  null <- at(log(or))
  near <- law_near_estimate(null, at, log(
    if (design == "pairs") (cells[3] + 0.5) / (cells[2] + 0.5) else cross(1, 4) / cross(2, 3)
  ))
  if (is.null(near)) refuse("The odds ratio of `x` is too extreme to estimate. Use `exact_test()`.")
  list(null = null, near = near, at = at)
}

discordant_law <- function(above, below, tilt) {
  pairs <- above + below
  reach <- 40 * sqrt(pairs * stats::dlogis(tilt)) + 200
  centre <- round(pairs * stats::plogis(tilt))
  values <- max(0, ceiling(centre - reach)):min(pairs, centre + reach)
  log_mass <- function(b) {
    stats::dbinom(if (tilt > 0) pairs - b else b, pairs, stats::plogis(-abs(tilt)), log = TRUE)
  }
  masses <- log_mass(values)
  list(
    values = values[masses > -Inf] - above, log_masses = masses[masses > -Inf], tilt = tilt,
    log_scale = -log_mass(above)
  )
}

note_no_odds_ratio <- function(call, counts, also = NULL, has_scores = FALSE) {
  note_ignored(
    call, c("or", "alternative", also, "conf.level", "midp", "tsmethod"), "this test ",
    if (has_scores) "of scores" else paste("of a", dim_text(dim(counts)), "table"),
    " has no single odds ratio. For a direction, see exact_trend()."
  )
}
