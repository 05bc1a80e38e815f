\name{hetcov_generate}
\alias{hetcov_generate}
\title{Sample a Network}
\description{
Gives the network that a study with this model and seed clusters as this replicate.
}
\usage{
hetcov_generate(model = list(), seed = NULL, replicate = 0, shuffle = FALSE)
}
\arguments{
  \item{model}{The \code{model} of a config, as a list. By default, two types of 125 nodes, each with
    three communities.}
  \item{seed}{A whole number. By default one is drawn, so \code{\link{set.seed}} decides.}
  \item{replicate}{Its number, from 0.}
  \item{shuffle}{Whether to number the nodes in the random order in which a study gives them to your own
    methods, and not by type and community.}
}
\value{
A list, which \code{\link{hetcov_cluster}} takes whole:
  \item{edges}{A data frame of \code{source} and \code{target}.}
  \item{nodes}{A data frame of \code{id}, \code{type} and the covariates.}
  \item{truth}{Each node's community, from 1 within its type.}
  \item{k}{The communities in each type.}
  \item{seed}{The seed that a study gives hetcov's methods on this network. It is text, as R's numbers
    cannot hold it.}
}
\examples{
network <- hetcov_generate(list(n = 120, community_sizes = c(3, 2, 1)), seed = 1)
head(network$nodes)
table(network$nodes$type, network$truth)
}
