library(testthat)
library(exactable)

test_check("exactable")
