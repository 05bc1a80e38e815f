\name{hetcov_cluster}
\alias{hetcov_cluster}
\title{Cluster a Network}
\description{
Finds the communities of a network whose nodes may have types and covariates. The same network and
seed give the same clusters as the program's \code{hetcov cluster}.
}
\usage{
hetcov_cluster(graph, k = 3, types = NULL, covariates = NULL,
               method = "refined", seed = NULL, ..., features = NULL,
               truth = NULL, known = NULL, settings = list(), threads = NULL,
               out = NULL, progress = FALSE)
}
\arguments{
  \item{graph}{An igraph graph, an adjacency matrix (base or \pkg{Matrix}), a data frame of edges, a
    network from \code{\link{hetcov_generate}}, or the path of a file.}
  \item{k}{The clusters in each node type: a number, \code{"auto"}, or a vector or list of those,
    named by type; or bounds for the choice, such as \code{"2..12"}. Several without names are for the types 1, 2 and so on. A generated network has its
    own by default. With \code{known}, the default is its classes and any groups that belong to none.}
  \item{types}{Each node's type, or the name of the column or vertex attribute that holds it. By
    default, one called \code{type} or \code{bipartite}.}
  \item{covariates}{A data frame, a matrix, a sparse matrix of counts, or names of vertex
    attributes. With a file of edges, also the path of a node table. Factors are categorical, and any value
    may be \code{NA}.}
  \item{method}{\code{"refined"}, \code{"het_cov"}, \code{"het"}, \code{"hom_cov"}, \code{"hom"},
    \code{"cov"}, \code{"nac"}, \code{"casc"}, \code{"cca"}, \code{"adjacency_spectral"}, \code{"score"},
    \code{"score_plus"}, \code{"pseudo_likelihood"}, \code{"bethe_hessian"}, \code{"belief_propagation"}
    or \code{"leiden"}, which ignores \code{k}.}
  \item{seed}{A whole number. By default one is drawn, so \code{\link{set.seed}} decides.}
  \item{\dots}{The program's other flags: \code{source}, \code{target}, \code{weight} and \code{id}
    name columns; \code{ignore} and \code{categorical} name covariates; \code{unweighted},
    \code{bipartite}, \code{one_mode} and \code{directed} are \code{TRUE} or \code{FALSE};
    \code{layer} and \code{time} name columns or attributes of the edges, and \code{period},
    \code{date_order} and \code{node_time} go with \code{time}; \code{repeats} is \code{"count"} or
    \code{"once"}. With a file, all flags apply.}
  \item{features}{Sparse covariates, beside those in \code{covariates}.}
  \item{truth}{True classes, given like \code{types}. No method sees them; the summary compares.}
  \item{known}{Classes that some nodes keep, given like \code{types}, with \code{NA} for the other nodes.}
  \item{settings}{The \code{clustering} options of a config, such as \code{list(alpha = 0.01)}.}
  \item{threads}{By default \env{OMP_NUM_THREADS}, or the processors that this process has. The
    clusters do not depend on it.}
  \item{out}{Files to write as well: CSV, GraphML, or HDF5 for \command{hetcov-report}.}
  \item{progress}{Whether to print the stages of the fit.}
}
\details{
Rows are matched to nodes by their names, or by a column such as \code{id}; a mismatch is an error.
Rows without either follow the order of the nodes. Beside a data frame of edges, the covariates list
the nodes, and may add some that have no edge.

Bad input is an error of the class \code{hetcov_input_error}, and a doubt is a warning of the class
\code{hetcov_warning}.
}
\value{
A data frame with a row for each node: \code{id}, \code{type}, \code{cluster} (from 1 within each
type), and \code{confidence} if the method gives one. \code{levels = TRUE} adds the nested
partitions \code{level_1}, \code{level_2} and so on where K is chosen. With \code{time}, a node has a row, and a
\code{time}, for each snapshot that it is in. With \code{known}, \code{cluster} has the classes, or
\code{other_1} and so on, and \code{plausibility} is the probability that a known node's own edges and
covariates give its class.

\code{\link{summary.hetcov_clusters}} gives the rest of the fit. The method \code{"refined"} also fits a
model: see \code{\link{coef.hetcov_clusters}}, \code{\link{predict.hetcov_clusters}},
\code{\link{hetcov_check}} and \code{\link{hetcov_save}}.
}
\examples{
network <- hetcov_generate(list(n = 150, r3 = 0.4), seed = 1)
set.seed(1)
clusters <- hetcov_cluster(network$edges, k = 3, covariates = network$nodes)
table(clusters$cluster, network$truth, clusters$type)

if (requireNamespace("igraph", quietly = TRUE)) {
  hetcov_cluster(igraph::make_graph("Zachary"), k = 2)
}
}
