# Regenerates the Rcpp glue, NAMESPACE and man/. Run it from the root of the package.
invisible(Rcpp::compileAttributes())
roxygen2::roxygenise(load_code = "source")
