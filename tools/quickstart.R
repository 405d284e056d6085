# Installs exactable with whatever it needs, and runs a first test.
script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
root <- dirname(dirname(normalizePath(gsub("~+~", " ", script, fixed = TRUE))))
source(file.path(root, "tools", "setup.R"))
install_exactable(root)

library(exactable)
set.seed(1)
print(exact_test(UCBAdmissions, ~ .^2))
