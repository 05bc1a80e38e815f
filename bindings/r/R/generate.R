# hetcov_generate(): one network of a blockmodel.

hetcov_generate <- function(model = list(), seed = NULL, replicate = 0, shuffle = FALSE) {
  is_count <- is.numeric(replicate) && length(replicate) == 1 &&
    isTRUE(replicate >= 0 && replicate < 2^31 && replicate == round(replicate))
  if (!is_count) refuse("replicate: expected a whole number from 0")
  if (!isTRUE(shuffle) && !isFALSE(shuffle)) refuse("`shuffle` is true or false")
  seed <- seed_text(seed)
  if (length(seed) != 1 || !grepl("^[0-9]+$", seed)) refuse("seed: expected a whole number from 0")
  config <- sprintf('{"model": %s, "seed": %s}', to_json(as_object(model)), seed)
  answer <- checked(.Call("generate", config, as.integer(replicate), shuffle, PACKAGE = "hetcov"))

  over_time <- length(answer$times) > 0
  ids <- if (over_time) answer$individuals + 1L else seq_along(answer$types)
  edges <- data.frame(source = ids[answer$sources + 1L], target = ids[answer$targets + 1L])
  nodes <- data.frame(id = ids, type = answer$types + 1L)
  if (length(answer$weights) > 0) edges$weight <- answer$weights
  if (length(answer$layers) > 0) edges$layer <- answer$layers + 1L
  if (over_time) {
    nodes$time <- answer$times + 1L
    edges$time <- nodes$time[answer$sources + 1L]
  }
  covariates <- matrix(answer$covariates, length(ids), byrow = TRUE)
  colnames(covariates) <- sprintf("x%d", seq_len(ncol(covariates)))
  network <- list(
    edges = edges, nodes = data.frame(nodes, covariates), directed = answer$directed == 1,
    truth = answer$labels + 1L, k = answer$k, seed = answer$seed
  )
  structure(network, class = "hetcov_network")
}

print.hetcov_network <- function(x, ...) {
  cat(sprintf(
    "Network of %d nodes, %d edges and %d covariates; communities in each type: %s\n",
    nrow(x$nodes), nrow(x$edges), sum(startsWith(names(x$nodes), "x")), toString(x$k)
  ))
  invisible(x)
}
