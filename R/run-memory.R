# A request that cannot fit is refused before the system starts to swap or kills R.

first_number_in <- function(path) {
  line <- if (file.exists(path)) readLines(path, 1, warn = FALSE)
  as.numeric(c(regmatches(line, regexpr("[0-9]+", line)), Inf)[1])
}

memory_limit <- function() {
  limit <- getOption("exactable.memory")
  if (!is.null(limit)) {
    return(check_positive(limit, "options(exactable.memory)"))
  }
  installed <- min(
    1024 * first_number_in("/proc/meminfo"), first_number_in("/sys/fs/cgroup/memory.max")
  )
  if (is.finite(installed)) installed / 2 else 8e9
}

check_sample_size <- function(n, bytes_each, what) {
  n <- check_whole(n, "n", Inf)
  check_memory(n * bytes_each, paste("`n`", what), "Draw fewer at a time")
  check_whole(n, "n", .Machine$integer.max)
}

check_memory <- function(bytes, what, way_out) {
  if (bytes < 1e8 && is.null(getOption("exactable.memory")) || bytes <= memory_limit()) {
    return(invisible())
  }
  gigabytes <- function(x) paste(with_commas(signif(x / 1e9, 3)), "GB")
  refuse(
    what, " would take ", gigabytes(bytes), " of memory, and the limit is ",
    gigabytes(memory_limit()), ". ", way_out, ", or raise `options(exactable.memory)`."
  )
}

# An array that a binding will fill in every place.
unfilled <- function(mode, dim, dimnames = NULL) {
  result <- core_unfilled(prod(dim), mode == "integer")
  dim(result) <- dim
  dimnames(result) <- dimnames
  result
}
