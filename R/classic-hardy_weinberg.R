#' The exact test of Hardy-Weinberg equilibrium
#'
#' Given the count of each allele, adds up the chances of all samples of genotypes that are no
#' likelier than the observed one. There may be any number of alleles.
#'
#' @inheritParams exact_fisher
#' @param x The genotypes, as one of:
#'
#' * `numeric` counts `c(AA, AB, BB)`, or a `data.frame` with one row of them. Counts may come in
#'   any order if their names say which is the heterozygote, as `"AB"`, `"A/G"`, `"het"` and `"n1"`
#'   do. Names that spell the alleles may be for more than two.
#' * A square `matrix` with the counts in one triangle, or a table of one allele by the other.
#' * `character` or `factor`, with a genotype for each person, such as `"A/G"`, `"A|G"`, `"AG"` or
#'   `"01:01/02:01"`.
#' * `numeric` doses, 0, 1 or 2, for each of seven or more people.
#' * A `formula` with `data`: `~ genotype`, or `~ allele1 + allele2`.
#'
#' Missing calls are dropped with a message: `NA`, `"./."`, `"?/?"`, `"NC"` and the like. `N`, `0`
#' and `-` can be alleles. They are missing calls if no heterozygote has them, or if two nucleotides
#' stand beside them.
#' @return A result of [exact_test()].
#' @family classical tests
#' @examples
#' exact_hardy_weinberg(c(AA = 83, AB = 13, BB = 4))
#' exact_hardy_weinberg(c("A/A", "A/G", "G/A", "G/G", "T/T", "A/T", "A/A"))
#' @export
exact_hardy_weinberg <- function(x, ..., data = NULL) {
  arguments <- arguments_in_order(c("x", if (is_formula(x)) "data"))
  options <- run_options(arguments$call, arguments$values)
  reading <- read_data(kinds$genotypes, arguments$call, x, data = arguments$values[["data"]])
  if (!is.null(reading[["layout"]])) {
    return(marker_batch(reading$layout, settings_from(options, list(binary = FALSE))))
  }
  about <- about_test("Exact test of Hardy-Weinberg equilibrium", reading, arguments$call)
  classic_test(reading_fiber(reading, hardy_weinberg()), "probability", options, about)
}
