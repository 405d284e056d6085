#' How data are read
#'
#' Every test reads its data in the same way, and says what it read: in the field `read`, which
#' `print()` shows. That line gives the shape, the number of cases, the variables with their
#' levels, what was dropped, and which way a one-sided test looks. Check it before the p-value.
#'
#' What you state wins: an argument, a formula, a class, names and labels. Position comes last.
#' Where two readings are plausible, a message names the one that was taken, and how to settle it.
#' Where none is safe, the call is refused. No case is lost: those in the table, and those reported
#' as dropped, add up to those given. The messages have the class `exactable_note`.
#'
#' @section Forms:
#' | Form | Example |
#' | --- | --- |
#' | Counts | a `table`, `xtabs`, `ftable`, matrix, array, vector or `Matrix` |
#' | Variables | `exact_fisher(trial$arm, trial$cured)` |
#' | A formula, for one row a case | `~ arm + cured`, or `cured ~ arm` |
#' | A formula, for rows of counts | `Freq ~ arm + cured`, or `cbind(yes, no) ~ arm` |
#' | A data frame of cases | each column is a variable |
#' | A long data frame | the counts are in `Freq`, `n` or `count`, or in the only numeric column |
#' | A wide data frame | labels for the rows, and a numeric column for each level |
#' | A table from janitor | with or without totals and percentages, of up to three variables |
#'
#' A formula takes its variables from `data`, which may also come second, or first as after a pipe.
#' A term may be a call that gives labels, as `I(x > 0)` does. Strata come after a bar. For
#' [exact_test()] and [fiber()] the right side is also the model, so the left side can only be one
#' column of counts, and there is no bar.
#'
#' A formula leaves nothing to guess. In a bare data frame, columns that look like keys, totals or
#' percentages are left out, and numbers under a name such as `year` or `dose` are labels, each with
#' a message. A frame whose file was read with the wrong separator or header is refused.
#'
#' @section Labels:
#' A column of any class can be a label: text, numbers, dates, times, or the labelled codes that
#' haven reads from SPSS, Stata and SAS. Those show their labels, and a code that is declared
#' missing is missing. A case with a missing label is dropped, with a message. In a data frame,
#' spaces around a label do not count, and blank text is missing.
#'
#' A factor keeps its order, and other values are sorted. The exceptions keep the order in which
#' they first appear: the rows of a wide data frame, text in a bare data frame, and text given to
#' [exact_test()] or [fiber()]. Order decides the direction of an odds ratio or a trend, so use a
#' factor to state it.
#'
#' A level labelled `Total`, `Sum` or `All` is dropped if it is the sum of the others, unless the
#' table is `binary`. The two answers of a pair are matched by their labels. So are `p`, `n`,
#' `scores`, `odds`, `zeros` and `expected`, if they have the table's labels in another order. If a
#' formula's data have a row for each level, then `p` and `scores` with no names follow those rows.
#' @examples
#' exact_fisher(~ am + vs, data = mtcars)$read
#' exact_fisher(data.frame(arm = c("drug", "placebo"), cured = c(9, 3), ill = c(3, 7)))$read
#' exact_mantelhaen(Freq ~ Gender + Admit | Dept, data = as.data.frame(UCBAdmissions))$read
#' @name reading_data
NULL
