#' Glossary
#'
#' The words that results and help pages use, each in one meaning.
#'
#' \describe{
#' \item{Fiber}{All the tables that have the same sufficient statistics as the observed one, such
#'   as the same margins. An exact test compares the observed table with these. See [fiber()].}
#' \item{Law}{A probability distribution: of the tables of a fiber, of a statistic over them, or of
#'   a variable. The *null* law is the one that holds if the model does.}
#' \item{Exact}{Of a test: its law has no unknown parameter and no large-sample approximation. Of a
#'   result, in the field `exact`: it was summed, and so has no Monte Carlo error either.}
#' \item{Engine}{One way to reach an answer: a sum over the fiber, or a kind of sampling. The
#'   argument `method` names one. See [engines].}
#' \item{Proposal}{The law that importance sampling draws from in place of the right one. Each
#'   draw's *weight* makes up for the difference. A draw that cannot be completed is a *dead end*,
#'   and weighs 0.}
#' \item{Route}{The engines and proposals that were considered for a result, and why each was taken
#'   or left. See [diagnostics()].}
#' \item{Budget}{The work that a call may do, which `control$effort` multiplies. It is counted and
#'   not timed, so that a seed fixes the result.}
#' \item{Monte Carlo error}{The standard error that comes from sampling, and that more draws would
#'   reduce. It says nothing about the uncertainty in the data.}
#' \item{Effective draws}{The number of independent, unweighted draws that would be as precise as
#'   those that were made. It is the field `ess`.}
#' \item{Verdict}{Whether the stated Monte Carlo error can be believed: the field `reliable`. A
#'   result that fails is *flagged*, with a warning and a *doubt* that gives the cause.}
#' \item{Audit}{A check of weighted draws by a Markov chain, which looks for tables that the
#'   proposal misses.}
#' \item{Trial}{A check of a Markov chain by independent draws, which looks for parts of the fiber
#'   that the chain never reaches.}
#' \item{Bound}{A number that the p-value is known not to exceed, printed as `p-value <`. See
#'   [small_p_values].}
#' \item{Mid-p}{A p-value in which the observed value counts by half. It rejects about as often as
#'   its level says, where the ordinary exact p-value rejects at most that often.}
#' \item{Valid p-value}{One that is at most \eqn{\alpha} with a chance of at most \eqn{\alpha}, even
#'   from few draws, if their number was set beforehand. It is the field `p.value.valid`.}
#' }
#' @name glossary
NULL
