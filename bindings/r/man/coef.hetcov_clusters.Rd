\name{coef.hetcov_clusters}
\alias{coef.hetcov_clusters}
\title{The Parameters of the Fitted Blockmodel}
\description{
They are worked out when they are first needed. A block is one cluster of one type.
}
\usage{
\method{coef}{hetcov_clusters}(object, ...)
}
\arguments{
  \item{object}{The value of \code{\link{hetcov_cluster}} with the method \code{"refined"}, or of
    \code{\link{hetcov_load}}.}
  \item{\dots}{None are taken.}
}
\value{
A list of:
  \item{sizes}{The nodes that the model expects in each block; over time, in one snapshot.}
  \item{P}{The edge rates of the first layer, which is usually the only one. Two nodes have an edge with
    their blocks' rate times both their propensities, or surely if that is above 1.}
  \item{rate, rate_low, rate_high}{All rates and their 95\% intervals, as arrays of blocks by blocks by
    layers. If \code{directed}, they are from the row's block to the column's.}
  \item{block_degrees}{For each block, the law of the propensities: \code{values} and their \code{shares}.}
  \item{weights}{For each layer, if edges have weights: \code{log_means} by blocks, and \code{log_sd}.}
  \item{columns}{The covariates, with a column for each level of a categorical one.}
  \item{variables}{The law of some \code{columns} in one \code{type}: its \code{kind}, the \code{means} by
    cluster, and the share that is \code{missing}. Those of the kind \code{"normal"} are of a score with
    the deviation \code{sd}, which becomes a value by interpolating between \code{scores} and \code{values}.}
  \item{words}{Blocks by sparse features: the chance that a node has each.}
  \item{directed, snapshots, switch_probability}{As in a config's model.}
}
\examples{
fit <- hetcov_cluster(hetcov_generate(list(n = 150, r3 = 0.4), seed = 1), seed = 1)
round(coef(fit)$P, 2)
}
