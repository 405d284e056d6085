# The core calls show_progress() once a second, after the first two.

progress <- list2env(list(shown = FALSE))

show_progress <- function(seconds, draws) {
  if (!isTRUE(getOption("exactable.progress", interactive()))) {
    return(invisible())
  }
  text <- paste0(
    "exactable: ", seconds, " s", if (draws > 0) paste0(", ", with_commas(draws), " draws")
  )
  message("\r", format(text, width = 50), appendLF = FALSE)
  progress$shown <- TRUE
}

end_progress <- function() {
  if (progress$shown) message("\r", strrep(" ", 50), "\r", appendLF = FALSE)
  progress$shown <- FALSE
}
