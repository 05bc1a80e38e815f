# hetcov_generate(): one network of a blockmodel.

hetcov_generate <- function(model = list(), seed = NULL, replicate = 0, shuffle = FALSE) {
  seed <- seed_text(seed)
  if (length(seed) != 1 || !grepl("^[0-9]+$", seed)) refuse("seed: expected a whole number from 0")
  config <- sprintf('{"model": %s, "seed": %s}', to_json(as_object(model)), seed)
  options <- as_keywords(list(replicate = replicate, shuffle = shuffle))
  new_network(call_library("generate", options, config))
}

new_network <- function(answer) {
  nodes <- list2DF(answer$nodes)
  network <- list(
    edges = list2DF(answer$edges), nodes = nodes[names(nodes) != "label"],
    directed = answer$network$directed == 1, truth = nodes$label, k = answer$network$k, seed = answer$network$seed
  )
  features <- answer$features
  if (features$width > 0) {
    network$features <- Matrix::sparseMatrix(
      features$rows, features$columns,
      x = features$values, dims = c(nrow(nodes), features$width), index1 = FALSE
    )
  }
  structure(network, class = "hetcov_network")
}

print.hetcov_network <- function(x, ...) {
  cat(sprintf(
    "Network of %d nodes, %d edges and %d covariates; communities in each type: %s\n",
    nrow(x$nodes), nrow(x$edges), sum(startsWith(names(x$nodes), "x")), toString(x$k)
  ))
  invisible(x)
}
