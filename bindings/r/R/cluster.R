# hetcov_cluster(): from a graph of any kind to the library, and back.

hetcov_cluster <- function(graph, k = 3, types = NULL, covariates = NULL, method = "refined",
                           seed = NULL, ..., features = NULL, truth = NULL, settings = list(),
                           threads = NULL, out = NULL, progress = FALSE) {
  options <- Filter(Negate(is.null), list(...))
  if (length(options) > sum(nzchar(names(options))) || anyDuplicated(names(options))) {
    refuse("each further argument needs a name of its own")
  }
  if (!is.logical(options[["unweighted"]] %||% FALSE)) refuse("`unweighted` is true or false")
  if (inherits(graph, "hetcov_network")) {
    if (missing(k)) k <- if (length(unique(graph$k)) > 1) graph$k else graph$k[1]
    covariates <- covariates %||% graph$nodes
    for (tag in intersect(c("time", "layer"), names(graph$edges))) options[[tag]] <- tag
    options[["directed"]] <- options[["directed"]] %||% graph$directed
    graph <- graph$edges
  }
  joined <- NULL
  beside <- list(types = types, covariates = covariates, features = features, truth = truth)
  files <- Filter(Negate(is.null), c(list(graph = graph), beside))
  if (is_text(graph) && all(vapply(files, is_text, TRUE))) {
    options <- c(options, lapply(files, path.expand))
  } else {
    graph <- read_graph(graph, options)
    joined <- join_nodes(graph, types, covariates, features, truth, options)
    only_attributes <- setdiff(names(graph$attributes), names(joined$network$covariates))
    options[["ignore"]] <- setdiff(options[["ignore"]], only_attributes)
    options[c(graph$used, "id", "node_time")] <- NULL
  }

  if (length(settings) > sum(nzchar(names(settings)))) refuse("each of `settings` needs a name")
  seed <- seed_text(seed)
  options <- c(options, list(
    k = k_text(k), method = method, seed = seed, threads = threads,
    settings = sprintf("%s=%s", names(settings), vapply(settings, to_json, "")),
    out = if (!is.null(out)) path.expand(out)
  ))
  answer <- checked(.Call(
    "cluster", as_keywords(options), joined$network, isTRUE(progress),
    PACKAGE = "hetcov"
  ))
  give_warnings(answer$warnings)
  new_clusters(answer, joined, seed)
}

# Several K without names are for the types 1, 2 and so on.
k_text <- function(k) {
  counts <- vapply(k, function(count) toString(as_text(count)), "", USE.NAMES = FALSE)
  if (length(k) <= 1 && is.null(names(k))) return(toString(counts))
  paste0(names(k) %||% seq_along(k), "=", counts, collapse = ",")
}

new_clusters <- function(answer, joined, seed) {
  names <- answer$type_names
  given <- answer$id_positions + 1L
  clusters <- data.frame(
    id = answer[["ids"]] %||% joined$ids[given],
    type = joined$types[given] %||% names[answer$types + 1L], row.names = NULL
  )
  if (length(answer$time_names) > 0) {
    clusters$time <- utils::type.convert(answer$time_names, as.is = TRUE)[answer$times + 1L]
  }
  clusters$cluster <- answer$labels + 1L
  if (length(answer$confidence) > 0) clusters$confidence <- answer$confidence
  levels <- matrix(answer$levels + 1L, nrow(clusters))
  for (level in seq_len(ncol(levels))) clusters[[paste0("level_", level)]] <- levels[, level]
  blocks <- data.frame(
    type = names[answer$block_type + 1L], cluster = answer$block_cluster + 1L,
    nodes = answer$block_size
  )
  labels <- paste0(if (length(names) > 1) paste0(blocks$type, ":"), blocks$cluster)
  if (length(answer$confidence) > 0) {
    block <- match(answer$types, answer$block_type) + answer$labels
    blocks$confidence <- rowsum(answer$confidence, block)[, 1] / blocks$nodes
  }
  fit <- list(
    network = answer$network, method = answer$method, seed = seed, seconds = answer$seconds,
    k = stats::setNames(answer$k, names), alpha = answer$alpha, sizes = blocks,
    edge_rates = matrix(
      answer$edge_rate, length(labels), byrow = TRUE, dimnames = list(labels, labels)
    ),
    notes = c(joined$notes, answer$notes), warnings = answer$warnings
  )
  if (length(answer$change_probability) > 0) fit$change_probability <- answer$change_probability
  if (length(answer$embedding) > 0) {
    fit$embedding <- matrix(answer$embedding, nrow(clusters), byrow = TRUE)
  }
  if (length(answer$log_evidence) > 0) {
    tried <- matrix(answer$candidate_k, ncol = length(names), byrow = TRUE)
    colnames(tried) <- if (length(names) > 1) paste0("k_", names) else "k"
    fit$evidence <- data.frame(tried, log_evidence = answer$log_evidence, check.names = FALSE)
  }
  if (!is.null(answer$scored)) {
    scores <- answer[c("accuracy", "ari", "nmi")]
    fit$scores <- data.frame(type = names, nodes = answer$scored, scores)
  }
  structure(clusters, fit = fit, class = c("hetcov_clusters", "data.frame"))
}
