# Shared by the scripts in this folder. They run from any directory, and need no root.

read_needs <- function(root, fields) {
  entries <- read.dcf(file.path(root, "DESCRIPTION"), fields)
  entries <- trimws(unlist(strsplit(entries[!is.na(entries)], ",")))
  versions <- ifelse(grepl(">=", entries), gsub(".*>=|[ )]", "", entries), "0.0")
  stats::setNames(versions, sub("[ (].*", "", entries))
}

# Suggested packages that take long to build from source. tools/platforms.sh runs their test.
table_makers <- c("broom.helpers", "gtsummary", "modelsummary")

missing_packages <- function(needs) {
  satisfied <- vapply(names(needs), function(name) {
    nzchar(system.file(package = name)) && utils::packageVersion(name) >= needs[[name]]
  }, NA)
  unique(names(needs)[!satisfied])
}

# Falls back on the personal library, which later R sessions find by themselves.
use_writable_library <- function() {
  if (file.access(.libPaths()[1], 2) != 0) {
    personal <- path.expand(strsplit(Sys.getenv("R_LIBS_USER"), .Platform$path.sep)[[1]][1])
    dir.create(personal, recursive = TRUE, showWarnings = FALSE)
    .libPaths(c(personal, .libPaths()))
  }
  Sys.setenv(R_LIBS = paste(.libPaths(), collapse = .Platform$path.sep))
}

# The user's own mirror if one is set, or else the first on R's list.
repositories <- function() {
  repos <- getOption("repos")
  if (length(repos) == 0 || any(repos == "@CRAN@")) {
    first <- utils::getCRANmirrors(local.only = TRUE)$URL[1]
    repos <- c(repos[repos != "@CRAN@"], CRAN = first)
  }
  repos
}

cores <- function() min(8, max(1, parallel::detectCores(), na.rm = TRUE))

install_needs <- function(needs) {
  use_writable_library()
  wanted <- missing_packages(needs)
  if (length(wanted) > 0) {
    message("Installing ", toString(wanted))
    utils::install.packages(wanted, repos = repositories(), Ncpus = cores(), quiet = TRUE)
  }
  wanted <- missing_packages(needs)
  if (length(wanted) > 0) {
    stop("Could not install ", toString(wanted), ". Try install.packages() to see why.")
  }
}

# R's make does not know which headers an object depends on. So the compiler is told to write that
# down, and make to read it. Objects with no such record, or built with other flags, have to go.
track_headers <- function(root) {
  personal <- unlist(lapply(tools::makevars_user(), readLines))
  rules <- c(
    personal, paste("#", R.version.string), "PKG_CXXFLAGS += -MMD -MP",
    "-include $(OBJECTS:.o=.d)"
  )
  makevars <- file.path(root, "src", "Makevars.tracked")
  objects <- dir(file.path(root, "src"), "[.]o$", recursive = TRUE, full.names = TRUE)
  same_flags <- file.exists(makevars) && identical(readLines(makevars), rules)
  unlink(objects[!same_flags | !file.exists(sub("o$", "d", objects))])
  writeLines(rules, makevars)
  Sys.setenv(R_MAKEVARS_USER = makevars)
}

# An `incremental` build keeps its objects, and compiles only what has changed since the last.
install_exactable <- function(root, also = character(), incremental = FALSE) {
  suggested <- read_needs(root, "Suggests")
  install_needs(c(read_needs(root, c("Imports", "LinkingTo")), suggested[also]))
  if (!nzchar(Sys.getenv("MAKEFLAGS"))) Sys.setenv(MAKEFLAGS = paste0("-j", cores()))
  message("Building exactable, which takes a few minutes the first time")
  if (incremental) track_headers(root)
  options <- if (!incremental) c("--preclean", "--clean")
  log <- suppressWarnings(system2(
    file.path(R.home("bin"), "R"),
    c("CMD", "INSTALL", options, "-l", shQuote(.libPaths()[1]), shQuote(root)),
    stdout = TRUE, stderr = TRUE
  ))
  if (!is.null(attr(log, "status"))) {
    writeLines(utils::tail(log, 60))
    stop("The build failed. It needs a C++17 compiler.")
  }
}
