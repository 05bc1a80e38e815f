# What can be asked of the model that hetcov_cluster() fits.

model_of <- function(clusters) {
  if (!inherits(clusters, "hetcov_clusters")) {
    refuse("expected the whole value of hetcov_cluster() or hetcov_load()")
  }
  attr(clusters, "fit")$model
}

ask <- function(clusters, question, options = list(), input = NULL) {
  call_library("ask", model_of(clusters)$handle, question, as_keywords(options), input)
}

# A generic's dots would swallow a misspelt argument.
refuse_further <- function(...) {
  if (...length() > 0) refuse("these arguments do not apply: ", quoted(names(list(...)) %||% ""))
}

expanded_path <- function(path) {
  if (!is_text(path) || is.na(path)) refuse("expected the path of one file")
  path.expand(path)
}

membership_matrix <- function(answer, ids) {
  names <- list(as_text(ids), as.character(answer$membership$cluster))
  matrix(answer$membership$probability, length(ids), byrow = TRUE, dimnames = names)
}

pair_probabilities <- function(clusters, pairs) {
  if (!is.data.frame(pairs) && !is.matrix(pairs)) {
    refuse("pairs: expected a data frame or a matrix of two columns, found ", class(pairs)[1])
  }
  edges <- given_table(new.env(), as.list(as.data.frame(pairs)), nrow(pairs))
  input <- list(kind = "edge_table", edges = entries(), features = entries())
  input$tables <- list(edges = edges)
  ask(clusters, "pairs", input = input)$edges$probability
}

missing_edges <- function(clusters, top) {
  edges <- ask(clusters, "top", list(top = top))$edges
  nodes <- model_of(clusters)$nodes
  ends <- lapply(edges[c("source", "target")], `+`, 1)
  edges[names(ends)] <- lapply(ends, function(at) nodes$id[at])
  if (length(attr(clusters, "fit")$k) > 1) {
    edges[paste0(names(ends), "_type")] <- lapply(ends, function(at) nodes$type[at])
  }
  list2DF(edges)
}

predict.hetcov_clusters <- function(object, newdata = NULL, types = NULL, covariates = NULL, ...,
                                    features = NULL, membership = FALSE, pairs = NULL, top = NULL) {
  if (sum(!is.null(newdata), !is.null(pairs), !is.null(top)) > 1) {
    refuse("give only one of `newdata`, `pairs` and `top`")
  }
  # The type of a single new node, by its id, is no column's name.
  if (is_text(types) && !is.null(names(types))) types <- factor(types)
  beside <- list(types = types, covariates = covariates, features = features)
  if (!is.null(newdata)) {
    given <- read_input(newdata, beside, list(...))
    answer <- ask(object, "new_nodes", given$options, given$input)
    nodes <- own_nodes(answer, given$kept, model_of(object))
    return(if (membership) membership_matrix(answer, nodes$id) else nodes)
  }
  do.call(refuse_further, c(Filter(Negate(is.null), beside), list(...)))
  if (!is.null(pairs)) return(pair_probabilities(object, pairs))
  if (!is.null(top)) return(missing_edges(object, top))
  nodes <- model_of(object)$nodes
  if (membership) membership_matrix(ask(object, "membership"), nodes$id) else nodes %||% object[]
}

coef.hetcov_clusters <- function(object, ...) {
  refuse_further(...)
  answer <- ask(object, "parameters")
  k <- attr(object, "fit")$k
  blocks <- block_labels(names(k)[answer$blocks$type + 1], answer$blocks$cluster, k)
  count <- length(blocks)
  rates <- lapply(answer$rates, function(values) {
    shape <- c(count, count, length(values) / count^2)
    aperm(array(values, shape, list(blocks, blocks, answer$names$layers)), c(2, 1, 3))
  })
  features <- if (length(answer$laws$words) > 0) answer$names$features
  c(
    list(
      sizes = stats::setNames(answer$blocks$nodes, blocks),
      P = matrix(rates$rate[, , 1], count, dimnames = list(blocks, blocks))
    ),
    rates, jsonlite::parse_json(answer$laws$json, simplifyVector = TRUE, simplifyDataFrame = FALSE),
    list(
      columns = answer$names$columns,
      words = matrix(answer$laws$words, count, length(features), TRUE, list(blocks, features))
    )
  )
}

simulate.hetcov_clusters <- function(object, nsim = 1, seed = NULL, ...) {
  refuse_further(...)
  if (length(nsim) != 1 || !grepl("^[1-9][0-9]*$", as_text(nsim))) {
    refuse("nsim: expected a whole number from 1")
  }
  seed <- seed_text(seed)
  networks <- lapply(seq_len(nsim) - 1, function(replicate) {
    new_network(ask(object, "sample", list(seed = seed, replicate = replicate)))
  })
  if (nsim == 1) networks[[1]] else networks
}

hetcov_check <- function(fit, samples = 50, seed = NULL, out = NULL) {
  options <- list(samples = samples, seed = seed_text(seed))
  if (!is.null(out)) options$out <- expanded_path(out)
  list2DF(ask(fit, "check", options)$check)
}

hetcov_save <- function(fit, path) {
  ask(fit, "save", list(path = expanded_path(path)))
  invisible(fit)
}

hetcov_load <- function(path) {
  answer <- call_library("load", expanded_path(path))
  new_clusters(answer, new.env(), answer$fit$seed)
}
