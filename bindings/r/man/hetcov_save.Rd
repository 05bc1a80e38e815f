\name{hetcov_save}
\alias{hetcov_save}
\alias{hetcov_load}
\title{Save and Load a Fit}
\description{
The file holds the network, its clusters and any model. It is that of the program's
\code{hetcov cluster -o}, which the program, Python and \command{hetcov-report} read.
}
\usage{
hetcov_save(fit, path)
hetcov_load(path)
}
\arguments{
  \item{fit}{The value of \code{\link{hetcov_cluster}} or of \code{hetcov_load}.}
  \item{path}{An HDF5 file, whose name ends in \file{.h5}.}
}
\details{
A file of another method than \code{"refined"}, or of hetcov 1.1 or before, has clusters but no model.

\code{\link{saveRDS}} and \code{\link{save}} keep the model too, unless \code{version = 2}.
}
\value{
\code{hetcov_load} gives the clusters as \code{\link{hetcov_cluster}} does, with ids and types as text.
}
\examples{
fit <- hetcov_cluster(hetcov_generate(list(n = 150, r3 = 0.4), seed = 1), seed = 1)
hetcov_save(fit, path <- tempfile(fileext = ".h5"))
hetcov_load(path)
}
