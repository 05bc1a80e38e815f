\name{hetcov_check}
\alias{hetcov_check}
\alias{simulate.hetcov_clusters}
\title{Sample and Check the Fitted Model}
\description{
\code{simulate} draws networks from the model that the method \code{"refined"} fits.
\code{hetcov_check} compares the fitted network with such samples, and says what the model misses.
}
\usage{
hetcov_check(fit, samples = 50, seed = NULL, out = NULL)
\method{simulate}{hetcov_clusters}(object, nsim = 1, seed = NULL, ...)
}
\arguments{
  \item{fit, object}{The value of \code{\link{hetcov_cluster}} or \code{\link{hetcov_load}}.}
  \item{samples, nsim}{The number of networks to draw; for a check, at least 20.}
  \item{seed}{A whole number. By default one is drawn, so \code{\link{set.seed}} decides.}
  \item{out}{An HDF5 file in which to save the fit with this check, which \command{hetcov-report} draws.}
  \item{\dots}{None are taken.}
}
\value{
\code{hetcov_check} gives a data frame with a row for each \code{statistic}: the \code{observed} value,
the \code{lowest} and \code{highest} of the samples, a \code{description}, and a \code{finding}, which is
empty if the samples are like the network.

\code{simulate} gives a network as \code{\link{hetcov_generate}} does, or a list of them if \code{nsim} is
above 1. Its nodes are new ones. Its types are numbered in the order of \code{summary(fit)$k}, and its
covariates follow \code{coef(fit)$columns}. Any sparse \code{features} need \pkg{Matrix}.
}
\examples{
fit <- hetcov_cluster(hetcov_generate(list(n = 150, r3 = 0.4), seed = 1), seed = 1)
hetcov_check(fit, seed = 1)[c("statistic", "observed", "lowest", "highest")]
simulate(fit, seed = 1)
}
