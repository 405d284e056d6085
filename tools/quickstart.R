# Installs exactable with whatever it needs, and runs three first tests.
script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
root <- dirname(dirname(normalizePath(gsub("~+~", " ", script, fixed = TRUE))))
source(file.path(root, "tools", "setup.R"))
install_exactable(root)

library(exactable)
set.seed(1)
print(exact_fisher(~ cyl + gear, data = mtcars))
print(exact_mantelhaen(Freq ~ Gender + Admit | Dept, data = as.data.frame(UCBAdmissions)))
print(exact_test(UCBAdmissions, ~ .^2))
