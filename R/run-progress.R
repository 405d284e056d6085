# The core calls show_progress() once a second, after the first two.

progress <- list2env(list(shown = FALSE, unit = "draws"))

wants_progress <- function() isTRUE(getOption("exactable.progress", interactive()))

show_progress <- function(seconds, done) {
  if (wants_progress()) write_progress(seconds, done, progress$unit)
}

write_progress <- function(seconds, done, unit) {
  text <- paste0(
    "exactable: ", seconds, " s", if (done > 0) paste0(", ", with_commas(done), " ", unit)
  )
  overwrite_line(format(text, width = 50))
  progress$shown <- TRUE
}

end_progress <- function() {
  if (progress$shown) overwrite_line(paste0(strrep(" ", 50), "\r"))
  progress$shown <- FALSE
}

overwrite_line <- function(text) {
  message(new_condition(paste0("\r", text), c("exactable_progress", "message"), NULL))
}
