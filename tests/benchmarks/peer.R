# Het-Cov as an R user would write it: form LL once, then RSpectra and stats::kmeans for each alpha.
# Usage: Rscript peer.R N REPLICATES. Prints the mean seconds and error of a replicate at the default cell.
suppressMessages(library(RSpectra))
arguments <- as.integer(commandArgs(trailingOnly = TRUE))
n <- arguments[1]
type <- rep(1:2, each = n / 2)
community <- rep(sort(rep_len(1:3, n / 2)), 2)
permutations <- rbind(c(1, 2, 3), c(1, 3, 2), c(2, 1, 3), c(2, 3, 1), c(3, 1, 2), c(3, 2, 1))

one_replicate <- function() {
  same <- outer(community, community, "==")
  P <- ifelse(outer(type, type, "=="), 0.2 + 0.01 * same, 0.15 + 0.2 * same)
  A <- (matrix(runif(n * n), n) < P) * upper.tri(P)
  A <- A + t(A)
  X <- 1 * (matrix(runif(n * 3), n) < c(0.08, 0.05)[type] + 0.5 * outer(community, 1:3, "=="))

  scaling <- 1 / sqrt(rowSums(A) + mean(rowSums(A)))
  LL <- crossprod(A * outer(scaling, scaling))
  XX <- tcrossprod(X)
  graph <- eigs_sym(LL, 7, opts = list(tol = 1e-6, retvec = FALSE))$values
  covariates <- svd(X)$d^2
  ends <- c((graph[6] - graph[7]) / covariates[1], graph[1] / covariates[3])

  best <- list(phi = Inf)
  for (alpha in exp(seq(log(ends[1]), log(ends[2]), length.out = 50))) {
    U <- eigs_sym(LL + alpha * XX, 6, opts = list(tol = 1e-6))$vectors
    fits <- lapply(1:2, function(t) kmeans(U[type == t, ], 3, nstart = 10))
    phi <- fits[[1]]$tot.withinss + fits[[2]]$tot.withinss
    if (phi < best$phi) best <- list(phi = phi, fits = fits)
  }
  mean(sapply(1:2, function(t) {
    min(apply(permutations, 1, function(p) mean(p[best$fits[[t]]$cluster] != community[type == t])))
  }))
}

set.seed(1)
invisible(suppressWarnings(one_replicate()))  # The first call compiles the function.
seconds <- system.time(errors <- suppressWarnings(replicate(arguments[2], one_replicate())))[["elapsed"]]
cat(sprintf('{"seconds": %g, "error": %g, "error_se": %g, "blas": "%s"}\n', seconds / arguments[2], mean(errors),
            sd(errors) / sqrt(arguments[2]), extSoftVersion()[["BLAS"]]))
