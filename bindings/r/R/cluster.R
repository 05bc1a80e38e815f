# hetcov_cluster(): from a graph of any kind to the library, and back.

hetcov_cluster <- function(graph, k = 3, types = NULL, covariates = NULL, method = "refined",
                           seed = NULL, ..., features = NULL, truth = NULL, known = NULL,
                           settings = list(), threads = NULL, out = NULL, progress = FALSE) {
  leaves_k <- missing(k) && !is.null(known)
  if (missing(k) && inherits(graph, "hetcov_network")) {
    k <- if (length(unique(graph$k)) > 1) graph$k else graph$k[1]
  }
  beside <- list(types = types, covariates = covariates, features = features)
  given <- read_input(graph, c(beside, list(truth = truth, known = known)), list(...))

  if (length(settings) > sum(nzchar(names(settings)))) refuse("each of `settings` needs a name")
  seed <- seed_text(seed)
  options <- c(given$options, list(
    k = if (!leaves_k) k_text(k), method = method, seed = seed, threads = threads,
    settings = sprintf("%s=%s", names(settings), vapply(settings, to_json, "")),
    out = if (!is.null(out)) path.expand(out)
  ))
  answer <- call_library("cluster", as_keywords(options), given$input, isTRUE(progress))
  new_clusters(answer, given$kept, seed)
}

# The library's `input` (NULL if all is in files), its `options`, and the caller's own values.
read_input <- function(graph, beside, options) {
  options <- Filter(Negate(is.null), options)
  if (length(options) > sum(nzchar(names(options))) || anyDuplicated(names(options))) {
    refuse("each further argument needs a name of its own")
  }
  beside <- Filter(Negate(is.null), beside)
  if (inherits(graph, "hetcov_network")) {
    beside$covariates <- beside$covariates %||% graph$nodes
    if (is.null(graph$edges$time)) beside$features <- beside$features %||% graph$features
    for (tag in intersect(c("time", "layer"), names(graph$edges))) options[[tag]] <- tag
    options[["directed"]] <- options[["directed"]] %||% graph$directed
    graph <- graph$edges
  }
  kept <- new.env()
  if (is_text(graph)) options$graph <- path.expand(graph)
  if (is_text(graph) && all(vapply(beside, is_text, TRUE))) {
    return(list(options = c(options, lapply(beside, path.expand)), kept = kept))
  }
  input <- with_nodes(read_graph(graph, options, kept), beside, kept)
  list(input = input, options = c(options, input$options), kept = kept)
}

# Several K without names are for the types 1, 2 and so on.
k_text <- function(k) {
  counts <- vapply(k, function(count) toString(as_text(count)), "", USE.NAMES = FALSE)
  if (length(k) <= 1 && is.null(names(k))) return(toString(counts))
  paste0(names(k) %||% seq_along(k), "=", counts, collapse = ",")
}

# The library knows ids, types and classes as text; the caller's own values take their place.
own_values <- function(texts, values) {
  at <- match(texts, as_text(values))
  if (anyNA(at)) texts else values[at]
}

own_nodes <- function(answer, kept, model) {
  nodes <- list2DF(answer$nodes)
  own <- answer$own
  if (!is.null(own) && all(own$origin >= 0)) nodes$id <- own_ids(kept, own$origin, own$level)
  nodes$type <- own_values(nodes$type, model$types)
  if (is.character(nodes$cluster) && !is.null(model$classes)) {
    nodes$cluster <- own_values(nodes$cluster, model$classes)
  }
  if (!is.null(nodes$time)) nodes$time <- utils::type.convert(nodes$time, as.is = TRUE)
  nodes
}

block_labels <- function(types, clusters, k) {
  if (length(k) > 1) paste0(types, ":", clusters) else paste(clusters)
}

new_clusters <- function(answer, kept, seed) {
  about <- answer$fit
  levels_at <- function(origin) if (isTRUE(origin >= 0)) kept$levels[[origin + 1]]
  model <- list(
    handle = about$handle,
    types = levels_at(answer$origins$type), classes = levels_at(answer$origins$known)
  )
  clusters <- own_nodes(answer, kept, model)
  # In the library's order, whatever becomes of the rows that the caller holds.
  model$nodes <- clusters
  blocks <- answer$blocks
  labels <- block_labels(blocks$type, blocks[["name"]] %||% blocks$cluster, about$k)
  if (length(about$edge_rates) == 0) labels <- character()
  fit <- c(about[c("network", "method", "seconds", "alpha", "notes")], list(
    seed = seed, k = stats::setNames(about$k, about$type_names), sizes = list2DF(blocks),
    edge_rates = matrix(about$edge_rates, length(labels), byrow = TRUE, dimnames = list(labels, labels)),
    warnings = about$warnings, model = model
  ), lapply(answer[intersect(c("evidence", "scores"), names(answer))], list2DF))
  fit$log_evidence <- about$log_evidence
  if (!is.null(answer$doubtful)) {
    shown <- intersect(c("id", "type", "time", "cluster", "plausibility"), names(clusters))
    fit$doubtful <- clusters[answer$doubtful$node + 1, shown]
  }
  if (length(about$change_probability) > 0) fit$change_probability <- about$change_probability
  if (length(about$embedding) > 0) fit$embedding <- matrix(about$embedding, nrow(clusters), byrow = TRUE)
  structure(clusters, fit = fit, class = c("hetcov_clusters", "data.frame"))
}
