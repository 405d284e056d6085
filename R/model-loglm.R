# The fiber of a MASS::loglm. The fit keeps neither its starting values, which hold its offsets and
# mark the cells that it lacks, nor as a rule its counts. So those come from fitting it again.

loglm_fiber <- function(fit, law) {
  home <- environment(fit$terms) %||% globalenv()
  again <- tryCatch(loglm_inputs(fit$call, home), error = function(e) NULL)
  kept <- list(counts = fit$frequencies, start = 1)
  for (inputs in list(again, kept, c(kept[1], again[2]))) {
    if (!gives_back(inputs, fit)) next
    start <- array(inputs$start, dim(inputs$counts))
    counts <- array(inputs$counts * (start > 0), dim(inputs$counts), dimnames(inputs$counts))
    shape <- shape_of(counts)
    return(new_fiber(
      shape, resolve_model(unname(fit$margin), shape), counts, NULL,
      zeros = if (any(start == 0)) start == 0, odds = if (!all(start %in% 0:1)) start, law = law
    ))
  }
  refuse(
    "The data of this `loglm` are gone or changed, or have counts where `start` is 0. Fit it ",
    "again, or fit a Poisson `glm`."
  )
}

loglm_inputs <- function(call, home) {
  call[[1]] <- quote(MASS::loglm)
  call$keep.frequencies <- TRUE
  counts <- suppressWarnings(eval(call, home))$frequencies
  data <- eval(call$data, home)
  if (!is.null(data) && !is.data.frame(data)) {
    return(list(counts = counts, start = eval(call$start, home) %||% 1))
  }
  call <- call[c(1, which(names(call) %in% c("formula", "data", "subset", "na.action")))]
  call[[1]] <- quote(stats::model.frame)
  frame <- eval(call, home)
  factors <- lapply(frame[-c(1, attr(attr(frame, "terms"), "offset"))], as.factor)
  cells <- do.call(cbind, lapply(factors, as.integer))
  # Rows that share their levels are replicates, which loglm() lays along one more dimension.
  if (length(dim(counts)) > ncol(cells)) {
    cells <- cbind(cells, stats::ave(cells[, 1], row_patterns(cells), FUN = seq_along))
  }
  start <- array(0, dim(counts))
  start[cells] <- exp(stats::model.offset(frame) %||% 0)
  counts[cells] <- frame[[1]]
  list(counts = counts, start = start)
}

# loglm() stops its fit early by default, so the same steps have to be taken to compare with it.
gives_back <- function(inputs, fit) {
  counts <- inputs$counts
  is_sound <- function(x) is.numeric(x) && all(is.finite(x) & x >= 0)
  if (!is_sound(counts) || !is_sound(inputs$start) || length(counts) != fit$nobs) {
    return(FALSE)
  }
  start <- rep_len(inputs$start, length(counts))
  setting <- function(name, default) if (is.numeric(fit$call[[name]])) fit$call[[name]] else default
  again <- suppressWarnings(stats::loglin(
    counts, fit$margin, start, eps = setting("eps", 0.1), iter = setting("iter", 40), print = FALSE
  ))
  isTRUE(all(counts[start == 0] == 0) && again$df - sum(start == 0) == fit$df &&
           abs(again$lrt - fit$lrt) <= 1e-3 * (1 + fit$lrt))
}
