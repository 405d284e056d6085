# Regenerates the Rcpp glue, NAMESPACE and man/. Run it from the root of the package.
invisible(Rcpp::compileAttributes())
# Rcpp includes the headers of every package in LinkingTo, but the glue needs none of Eigen's.
glue <- readLines("src/RcppExports.cpp")
writeLines(glue[glue != "#include <RcppEigen.h>"], "src/RcppExports.cpp")
roxygen2::roxygenise(load_code = "source")
