# For each binding that samples, the one that computes its blocks in a worker.
block_bindings <- c(
  core_test = "core_table_blocks", core_distribution = "core_table_blocks",
  core_sample_tables = "core_table_blocks", core_total = "core_table_blocks",
  core_permanent = "core_permanent_blocks", core_sample_permutations = "core_permanent_blocks",
  core_sample_sum = "core_sum_blocks"
)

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
      binding = block_bindings[[binding]], inputs = inputs, settings = settings,
      version = utils::packageVersion("exactable")
    )
    needs <- needs_of(inputs)
    settings$workers <- min(future::nbrOfWorkers(), 256)
    settings$fetch <- function(requests) fetch_blocks(job, needs, requests)
  }
  in_core(do.call(binding, c(inputs, list(settings = settings), outputs)))
}

# The global objects and attached packages that the functions in `x` use, however indirectly. Other
# environments travel with their functions.
needs_of <- function(x) {
  needs <- list2env(list(globals = list(), packages = character(), seen = list()))
  visit <- function(x) {
    if (is.list(x)) {
      for (part in Filter(is.recursive, unclass(x))) visit(part)
    } else if (typeof(x) == "closure" && !any(vapply(needs$seen, identical, NA, x))) {
      needs$seen <- c(needs$seen, x)
      if (isNamespace(environment(x))) {
        return()
      }
      for (name in globals::findGlobals(x)) {
        home <- home_of(name, environment(x))
        if (is.null(home) || isNamespace(home) || identical(home, baseenv())) next
        attached <- environmentName(home)
        if (startsWith(attached, "package:")) {
          needs$packages <- union(needs$packages, sub("package:", "", attached))
          next
        }
        value <- tryCatch(get(name, home), error = function(e) NULL)
        if (is_on_search_path(home)) needs$globals[name] <- list(value)
        visit(value)
      }
    }
  }
  visit(x)
  as.list(needs)[c("globals", "packages")]
}

home_of <- function(name, from) {
  while (!identical(from, emptyenv())) {
    if (exists(name, from, inherits = FALSE)) {
      return(from)
    }
    from <- parent.env(from)
  }
}

is_on_search_path <- function(environment) {
  any(vapply(seq_along(search()), function(i) identical(as.environment(i), environment), NA))
}

fetch_blocks <- function(job, needs, requests) {
  ask <- function(request) {
    call <- as.call(list(serve_blocks, quote(.exactable_job), request))
    future::future(
      call, substitute = FALSE, globals = c(list(.exactable_job = job), needs$globals),
      packages = needs$packages
    )
  }
  tryCatch(lapply(lapply(requests, ask), future::value), FutureError = function(e) {
    refuse(
      "A worker failed, so there is no result. Reset `future::plan()` and try again. It said: ",
      conditionMessage(e)
    )
  })
}

serve_blocks <- function(job, request) {
  if (utils::packageVersion("exactable") != job$version) {
    refuse("A worker has another version of exactable. Install ", job$version, " on each.")
  }
  in_core(do.call(job$binding, list(job$inputs, job$settings, request)))
}
