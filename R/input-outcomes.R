# Outcomes: two rows, the second of which holds the events, a column for each group, and perhaps
# strata. The reading gains the groups' `scores`, if the data state any, and
# `has_doubtful_events` if the other outcome might be the one that the user means. It
# `has_coded_groups` if they are dates or the like, which have a scale that the labels do not show.

has_two_outcomes <- function(dim) length(dim) %in% 2:3 && 2 %in% dim[1:2]

# The argument that has to go with `x`, and so comes next if it has no name.
companion_of <- function(x) {
  if (is_formula(x)) {
    "data"
  } else if (is_numbers(x) && length(dim(x)) < 2) {
    "n"
  } else if (is_variable(x)) {
    "groups"
  }
}

trials_reading <- function(events, trials) {
  if (!is_numbers(events) || length(dim(events)) > 1) {
    refuse("`n` goes with a vector of events, but `x` is ", shown(events), ".")
  }
  if (!is.numeric(trials) || length(trials) != length(events)) {
    refuse("`x` is a vector of events, so `n` must give the trials of each of its groups.")
  }
  trials <- in_table_order(trials, "n", shape_of(events))
  check_counts(events, "x")
  check_counts(trials, "n")
  refuse_cells(events > trials, events, "x", "must not exceed `n`")
  if (length(events) > 10 && all(events <= 1)) {
    note(
      "Read `x` as the events in ", length(events), " groups, and `n` as their trials. If each is ",
      "one case, use a formula, as in `outcome ~ dose`."
    )
  }
  table_reading(rbind(others = c(trials - events), events = c(events)))
}

as_outcomes <- function(reading) {
  counts <- reading$counts
  if (length(dim(counts)) < 2) {
    refuse(
      "`x` is a vector of events, so `n` must give the trials of each of its groups.",
      class = "exactable_bad_shape"
    )
  }
  outcome <- reading$outcome %||% if (nrow(counts) != 2 && ncol(counts) == 2) 2 else 1
  if (dim(counts)[outcome] != 2) {
    refuse(
      "`x` must have an outcome of two levels, as two rows or two columns, but it is ",
      dim_text(dim(counts)), ": ", levels_text(counts, reading$variables),
      ". For other outcomes, see exact_mantelhaen().", class = "exactable_bad_shape"
    )
  }
  labels <- dimnames(counts)[[outcome]]
  # As in glm(), the events come first in `cbind(yes, no)`. Two rows have always had them second.
  stated <- reading$events %||% if (identical(reading$outcome, 2)) 1
  first_is_named <- identical(plain_names(labels) %in% event_words, c(TRUE, FALSE))
  events <- stated %||% if (outcome == 2 && first_is_named) 1 else 2
  order <- unique(c(outcome, seq_along(dim(counts))))
  reading$counts <- slice(aperm(counts, order), 1, c(3 - events, events))
  reading$variables <- reading$variables[order]
  reading$has_doubtful_events <- is.null(stated) && (outcome == 2 || first_is_named)
  type <- unname(attr(counts, "types")[names(dimnames(reading$counts))[2]])
  if (identical(type, "number")) reading$scores <- as.numeric(colnames(reading$counts))
  reading$has_coded_groups <- identical(type, "code") && ncol(reading$counts) > 2
  if (identical(type, "text") && ncol(reading$counts) > 2) {
    note(
      "The groups are text, which has no order, and were taken as ",
      listed(colnames(reading$counts)), ". To set the order, make them a factor."
    )
  }
  reading
}

event_words <- c(
  "yes", "y", "1", "true", "event", "events", "case", "cases", "success", "successes", "dead",
  "deaths", "died", "ill", "cured", "positive", "responders"
)
