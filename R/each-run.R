# Shares a collection out among batches, single calls and workers, and gathers their columns.

# Returns the `columns`, the rows that are `noted`, the distinct `messages` of the tests, and
# whether any `has_drawn` random numbers.
test_collection <- function(tables, task) {
  heard <- new.env()
  withCallingHandlers(
    found <- keeping_seed((if (is.null(tables$shape)) test_list else test_array)(tables, task)),
    message = function(message) {
      if (inherits(message, "exactable_progress")) {
        return()
      }
      heard$messages <- utils::head(union(heard$messages, conditionMessage(message)), 5)
      tryInvokeRestart("muffleMessage")
    }
  )
  c(found, list(messages = heard$messages))
}

test_array <- function(tables, task) {
  batch <- if (tables$count > 0) test_batch(tables, task)
  finish(
    tables, task, batch %||% list(rows = seq_len(tables$count), reasons = character(tables$count))
  )
}

test_list <- function(tables, task) {
  columns <- NULL
  reasons <- character(tables$count) # NA for a table that has its answer
  for (group in groups_of(tables$data, by_labels = !identical(task$test, exact_fisher))) {
    batch <- test_batch(group$tables, task)
    if (is.null(batch)) next
    columns <- with_rows(columns, tables$count, group$rows, batch$columns)
    reasons[group$rows] <- replace(rep(NA, length(group$rows)), batch$rows, batch$reasons)
  }
  rows <- which(!is.na(reasons))
  finish(tables, task, list(columns = columns, rows = rows, reasons = reasons[rows]))
}

# Of the rows that a batch left, it notes those with a reason, and tests the others.
finish <- function(tables, task, batch) {
  rows <- batch$rows
  is_left <- !nzchar(batch$reasons)
  blank <- function() rep(NA_real_, tables$count)
  columns <- batch$columns %||% list(p.value = blank(), log.p.value = blank())
  columns$note <- replace(rep(NA_character_, tables$count), rows[!is_left], batch$reasons[!is_left])
  singles <- test_singly(tables, rows[is_left], task)
  columns <- with_rows(columns, tables$count, rows[is_left], singles)
  list(
    columns = columns, noted = rows[!is.na(columns$note[rows])],
    has_drawn = any(singles$has_drawn, na.rm = TRUE)
  )
}

with_rows <- function(columns, count, rows, values) {
  columns <- as.list(columns)
  for (name in names(values)) {
    if (is.null(columns[[name]])) columns[[name]] <- rep(NA, count)
    columns[[name]][rows] <- values[[name]]
  }
  columns
}

test_on_workers <- function(tables, task) {
  check_future()
  task$settings[c("future", "lanes")] <- list(FALSE, common_lanes(task$settings))
  if (identical(environment(task$test), environment(exact_each))) {
    task$arguments$control$lanes <- task$settings$lanes
  }
  ends <- unique(round(seq(0, tables$count, length.out = min(future::nbrOfWorkers(), 256) + 1)))
  if (length(ends) < 3) {
    return(test_collection(tables, task))
  }
  rows <- Map(function(from, to) (from + 1):to, utils::head(ends, -1), ends[-1])
  parts <- on_workers(test_collection, needs_of(task), lapply(rows, function(own) {
    list(part_of(tables, own), replace(task, "offset", own[1] - 1))
  }))
  found <- list(messages = unique(unlist(lapply(parts, `[[`, "messages"))))
  for (k in seq_along(parts)) {
    found$columns <- with_rows(found$columns, tables$count, rows[[k]], parts[[k]]$columns)
    found$noted <- c(found$noted, rows[[k]][parts[[k]]$noted])
    found$has_drawn <- any(found$has_drawn, parts[[k]]$has_drawn)
  }
  found
}
