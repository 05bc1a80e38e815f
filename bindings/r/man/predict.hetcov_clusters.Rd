\name{predict.hetcov_clusters}
\alias{predict.hetcov_clusters}
\title{Predict Edges, and the Clusters of New Nodes}
\description{
Uses the model that the method \code{"refined"} fits, without fitting it again. Give at most one of
\code{newdata}, \code{pairs} and \code{top}.
}
\usage{
\method{predict}{hetcov_clusters}(object, newdata = NULL, types = NULL, covariates = NULL, ...,
        features = NULL, membership = FALSE, pairs = NULL, top = NULL)
}
\arguments{
  \item{object}{The value of \code{\link{hetcov_cluster}} or \code{\link{hetcov_load}}.}
  \item{newdata}{A graph with the edges of new nodes, of any kind that \code{\link{hetcov_cluster}}
    takes. It may have the fitted nodes' edges too. Where nodes have no names, the fitted ones must come
    first, in their order.}
  \item{types, covariates, features, \dots}{As in \code{\link{hetcov_cluster}}, for \code{newdata}.
    Tables with ids need rows for the new nodes only.}
  \item{membership}{Whether to give each node's probability for every cluster.}
  \item{pairs}{A data frame or a matrix of two columns of ids, or a data frame like that of the edges.
    The columns \code{source_type} and \code{target_type} settle an id that several types have.}
  \item{top}{How many missing edges to find.}
}
\value{
With \code{pairs}, the probability of an edge for each, whether or not it has one now.

With \code{top}, a data frame of the likeliest pairs without an edge: \code{source}, \code{target},
\code{probability}, and their types if there are several.

Otherwise a data frame of \code{id}, \code{type}, \code{cluster} and \code{confidence}, for the new
nodes or else for the fitted ones; with \code{membership = TRUE}, a matrix of nodes by clusters.
}
\examples{
network <- hetcov_generate(list(n = 150, r3 = 0.4), seed = 1)
is_new <- network$edges$source == 1 | network$edges$target == 1
fit <- hetcov_cluster(network$edges[!is_new, ], 3, covariates = network$nodes[-1, ], seed = 1)
predict(fit, network$edges[is_new, ], covariates = network$nodes[1, ])
predict(fit, pairs = cbind(2, c(3, 80, 150)))
predict(fit, top = 3)
head(predict(fit, membership = TRUE))
}
