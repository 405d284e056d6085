# What each column of a data frame is for, by its class, then its name, and last its values.

plain_names <- function(names) tolower(gsub("^\\s+|\\s+$", "", as_utf8(names), perl = TRUE))

is_count_name <- function(names) {
  plain_names(names) %in% c("freq", "frequency", "n", "count", "counts")
}

# Row numbers as write.csv() and readr leave them, and identifiers.
is_key_name <- function(names) {
  grepl("^(X|[.]{3}1|rowid|rownum|(.*[._ ])?(id|ID|Id)|.*[a-z](ID|Id))$", as_utf8(names))
}

# Words that name a variable, and that nobody would count.
is_label_name <- function(names) {
  is_key_name(names) | plain_names(names) %in% c(
    "year", "month", "week", "age", "dose", "group", "level", "grade", "stage", "stratum", "site",
    "centre", "center", "study", "gene", "snp", "marker", "locus", "chr", "chromosome", "pos",
    "position", "code", "key", "index", "subject"
  )
}

is_share_name <- function(names) {
  grepl("percent|(^|[._ ])(pct|perc|prop|proportion|share)([._ ]|$)|%", plain_names(names))
}

# Equal steps upwards, as in row numbers, years and doses.
counts_up <- function(x) length(x) > 2 && isTRUE(x[2] > x[1] && all(diff(x, 1, 2) == 0))

# Which column of numbers is the sum of two or more others, or NULL.
sum_among <- function(numbers) {
  if (length(numbers) < 3) {
    return(NULL)
  }
  holds <- function(i, rows) {
    parts <- lapply(numbers, function(x) as.double(x[rows]))
    equal <- 2 * parts[[i]] == Reduce(`+`, parts)
    any(equal & parts[[i]] > 0, na.rm = TRUE) && all(equal, na.rm = TRUE)
  }
  # The first rows rule nearly every column out, however many more there are.
  first <- seq_len(min(length(numbers[[1]]), 50))
  at <- which.max(vapply(numbers, function(x) sum(as.double(x[first]), na.rm = TRUE), 0))
  if (holds(at, first) && holds(at, TRUE)) names(numbers)[at]
}

# "label", "number", "key", "total" or "share", for the columns of one table.
column_roles <- function(frame, kind) {
  names <- names(frame)
  numeric <- vapply(frame, function(x) is_numbers(x) || kind$binary && is.logical(x), NA) |
    vapply(frame, is.numeric, NA) & is_count_name(names)
  roles <- ifelse(numeric, "number", "label")
  is_share <- function(x) if (is.numeric(x)) any(is_fractional(x)) else any(grepl("%", x))
  for (i in which(is_share_name(names))) if (isTRUE(is_share(frame[[i]]))) roles[i] <- "share"
  distinct <- vapply(frame, anyDuplicated, 0) == 0 & nrow(frame) > 1
  for (i in which(roles == "label" & !is_key_name(names))) {
    is_digits <- is.character(frame[[i]]) && is.null(value_labels(frame[[i]])) &&
      !isTRUE(kind$takes_text) && holds_digits(frame[[i]])
    if (is_digits && (i > 1 || is_count_name(names[i]))) refuse_text(frame[[i]], names[i])
  }
  if (sum(roles %in% c("label", "number")) > 2 || any(roles == "label")) {
    stated <- roles == "number" & is_label_name(names)
    heads <- !any(roles == "label") && heads_levels(names)
    if (heads) stated[1] <- TRUE
    for (name in names[stated & !is_key_name(names)]) {
      note("Read the numbers in `", name, "` as labels. If they are counts, use `as.matrix()`.")
    }
    roles[stated] <- "label"
    # With other labels to hand, an identifier is not needed to name the rows.
    identifies <- roles == "label" & distinct & is_key_name(names)
    numbers <- sum(roles == "number")
    codes <- numbers > 0 && mean(repeated_rows(frame[roles == "number"])) > 0.5 && nrow(frame) > 10
    if (any(roles == "label" & !identifies) || codes) roles[identifies] <- "key"
  }
  total <- sum_among(frame[roles == "number"])
  if (isTRUE(is_count_name(total))) roles[total] <- "total"
  roles
}

# Whether the first name is a variable's, and the others are its levels, as in "treated", "0", "1".
heads_levels <- function(names) {
  is_level <- grepl("^(X?-?[0-9.]+|TRUE|FALSE|NA|NA_)$", names) | names %in% total_labels(names)
  length(names) > 2 && !is_level[1] && all(is_level[-1])
}
