# Calls a binding, with its blocks on the current future plan if the settings ask for that.
# `outputs` are vectors that the binding fills. See src/workers.h for the protocol.
run_core <- function(binding, settings, inputs, outputs = list()) {
  if (settings$future) {
    if (!requireNamespace("future", quietly = TRUE)) {
      refuse("`control$future` needs the future package. Run `install.packages(\"future\")`.")
    }
    # The draws depend on the vector width, so every worker must use this machine's.
    if (settings$lanes == "auto") settings$lanes <- utils::tail(core_lane_levels(), 1)
    job <- list(
      binding = binding, settings = settings, inputs = inputs, modes = lapply(outputs, typeof),
      lengths = lengths(outputs), version = utils::packageVersion("exactable")
    )
    settings$workers <- min(future::nbrOfWorkers(), 256)
    settings$fetch <- function(run, firsts, count) fetch_blocks(job, run, firsts, count)
  }
  in_core(do.call(binding, c(inputs, list(settings = settings), outputs)))
}

fetch_blocks <- function(job, run, firsts, count) {
  # A user's statistic may refer to objects and packages that the workers lack.
  needs <- future::getGlobalsAndPackages(
    quote(statistic), list2env(list(statistic = job$inputs$statistic$of_table))
  )
  ask <- function(first) {
    call <- as.call(list(serve_blocks, quote(.exactable_job), run, first, count))
    future::future(
      call, substitute = FALSE, globals = c(list(.exactable_job = job), as.list(needs$globals)),
      packages = needs$packages
    )
  }
  tryCatch(lapply(lapply(firsts, ask), future::value), FutureError = function(e) {
    refuse(
      "A worker failed, so there is no result. Reset `future::plan()` and try again. It said: ",
      conditionMessage(e)
    )
  })
}

serve_blocks <- function(job, run, first, count) {
  if (utils::packageVersion("exactable") != job$version) {
    refuse("A worker has another version of exactable. Install ", job$version, " on each.")
  }
  request <- list2env(list(run = run, first = first, count = count))
  settings <- c(job$settings, list(serve = request))
  arguments <- c(job$inputs, list(settings = settings), Map(vector, job$modes, job$lengths))
  tryCatch(in_core(do.call(job$binding, arguments)), error = function(e) {
    if (is.null(request$blocks)) stop(e)
  })
  request$blocks
}
