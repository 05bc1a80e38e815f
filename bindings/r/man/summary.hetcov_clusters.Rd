\name{summary.hetcov_clusters}
\alias{summary.hetcov_clusters}
\alias{print.hetcov_clusters}
\alias{plot.hetcov_clusters}
\title{Look at Clusters}
\description{
\code{print} says how the input was read, \code{summary} gives the fit, and \code{plot} draws the edge
rates between the clusters, each as wide as it is large.
}
\usage{
\method{print}{hetcov_clusters}(x, n = 6, ...)
\method{summary}{hetcov_clusters}(object, ...)
\method{plot}{hetcov_clusters}(x, main = "Edges per 100 pairs of nodes", ...)
}
\arguments{
  \item{x, object}{The value of \code{\link{hetcov_cluster}}.}
  \item{n}{The number of rows to print.}
  \item{main}{The title.}
  \item{\dots}{Passed to the printing of the rows, or to \code{\link[graphics]{image}}.}
}
\value{
\code{summary} returns a list of:
  \item{k}{As asked for or chosen, by type.}
  \item{sizes}{The nodes in each cluster, and their mean confidence; with \code{known}, its \code{name}.}
  \item{edge_rates}{Edges per pair of nodes, between the clusters; if directed, from the row's to
    the column's. Empty beyond 4,000 clusters.}
  \item{evidence}{With \code{k = "auto"}: the values tried, and their log evidence over the first.}
  \item{log_evidence}{Of a model, in nats, against one cluster in each type.}
  \item{doubtful}{With \code{known}: the nodes whose class has a plausibility below one half, the least
    plausible first.}
  \item{scores}{With \code{truth}: accuracy, ARI and NMI for each type.}
  \item{alpha, embedding}{Of a spectral method: its weight of the covariates, and the rows that k-means saw.}
  \item{seconds}{The wall time of the method, with any choice of K.}
  \item{method, seed, network, notes, warnings}{How the fit was made, in words.}
}
\examples{
network <- hetcov_generate(list(n = 150, r3 = 0.4), seed = 1)
clusters <- hetcov_cluster(network, truth = network$truth, seed = 1)
summary(clusters)
plot(clusters)
}
