# Tables of one shape, tested together in the core. A `task` is the `test`, its `arguments` and the
# run's `settings`. A batch gives `columns`, and the `rows` that it left with their `reasons`.

# In the order of Setback in src/jobs/each.h. The last are tested one at a time.
setback_notes <- c(
  "A count is missing.", "A count is negative.", "A count is not a whole number.", NA
)

# NULL if these tables and arguments have no batch.
test_batch <- function(tables, task) {
  dim <- tables$shape$dim
  sums <- task$arguments[["method"]] %||% "auto"
  has_totals <- length(total_labels(unlist(tables$shape$dimnames))) > 0
  if (!isTRUE(sums %in% c("auto", "exact")) || task$settings$proposal != "auto" || has_totals) {
    return(NULL)
  }
  if (identical(task$test, exact_fisher) && identical(dim, c(2L, 2L))) {
    fourfold_batch(tables, task)
  } else if (identical(task$test, exact_hardy_weinberg) && identical(dim, 3L)) {
    marker_batch(tables, task)
  } else if (any(vapply(list(exact_fisher, exact_chisq, exact_test), identical, NA, task$test))) {
    table_batch(tables, task)
  }
}

run_batch <- function(binding, layout, task, names, ...) {
  columns <- sapply(c("p.value", "log.p.value", names), simplify = FALSE, function(name) {
    core_unfilled(layout$count, FALSE)
  })
  c(list(columns = columns), in_core(binding(layout, task$settings, columns, ...)))
}

fourfold_batch <- function(tables, task) {
  call_test(task, matrix(1, 2, 2)) # to check the arguments
  given <- as.list(match.call(exact_fisher, as.call(c(exact_fisher, 0, task$arguments))))
  asked <- replace(as.list(formals(exact_fisher)), names(given)[-1], given[-1])
  tests <- odds_ratio_question(NULL, 1, asked$alternative, NULL, asked$midp, asked$tsmethod)[3:4]
  run_batch(
    core_each_fourfold, layout_of(tables), task,
    if (asked$conf.int) c("estimate", "conf.low", "conf.high"),
    c(tests, or = asked$or, level = if (asked$conf.int) asked$conf.level else NA)
  )
}

# The names of the columns may put the genotypes in any order.
marker_batch <- function(tables, task) {
  numbered <- stats::setNames(1:3, tables$shape$dimnames[[1]])
  call_test(task, numbered)
  triangle <- suppressMessages(read_data(kinds$genotypes, list(x = quote(x)), numbered))$counts
  order <- c(triangle[1], sum(triangle[2:3]), triangle[4])
  if (length(triangle) != 4 || !setequal(order, 1:3)) {
    return(NULL)
  }
  layout <- layout_of(tables)
  layout[c("vectors", "offsets")] <- list(layout$vectors[order], layout$offsets[order])
  run_batch(core_each_marker, layout, task, NULL)
}

# One table is read as usual, and the others then take its place in its fiber.
table_batch <- function(tables, task) {
  result <- if (tables$count > 2) brief_result(tables, task)
  statistic <- result$job$statistic
  is_plain_sum <- isTRUE(statistic$name %in% c(uses_expected, "probability", "linear")) &&
    is.null(statistic$against) && (is.null(statistic$parameters) || statistic$name == "linear")
  keeps_shape <- identical(result$job$fiber$dim, tables$shape$dim)
  if (!is_plain_sum || !keeps_shape || result$job$tail != "greater") {
    return(NULL)
  }
  batch <- run_batch(
    core_each_table, layout_of(tables), task,
    if (!identical(task$test, exact_fisher)) c("statistic", "df"), result$job$fiber, statistic
  )
  batch$columns[names(exact_fields)] <- lapply(exact_fields, function(value) {
    replace(rep(value, tables$count), batch$rows, NA)
  })
  batch
}

exact_fields <- list(p.value.se = 0, p.value.is.bound = FALSE, reliable = TRUE)

# The test of one of the first tables, with next to no work spent on it.
brief_result <- function(tables, task) {
  task$arguments[c("method", "draws")] <- list("auto", 1)
  task$arguments$control$effort <- 1e-4
  for (i in seq_len(min(tables$count, 20))) {
    result <- tryCatch(
      suppressWarnings(call_test(task, table_at(tables, i))),
      exactable_refusal = function(refusal) NULL
    )
    if (!is.null(result)) break
  }
  result
}
