# Types, covariates and classes, as tables. The library matches their rows to the nodes.

covariate_columns <- function(given) {
  if (is.data.frame(given)) return(as.list(given))
  if (!is.atomic(given) || length(dim(given)) > 2) {
    refuse("covariates: expected a row for each node, found ", class(given)[1])
  }
  if (!is.matrix(given)) return(list(x1 = given))
  columns <- lapply(seq_len(ncol(given)), function(column) given[, column])
  stats::setNames(columns, colnames(given) %||% sprintf("x%d", seq_along(columns)))
}

covariate_table <- function(given, columns, kept) {
  if (!is.data.frame(given)) {
    return(given_table(kept, columns, NROW(given), if (is.matrix(given)) rownames(given) else names(given)))
  }
  row_names <- attr(given, "row.names")
  index <- if (!identical(row_names, seq_len(nrow(given)))) row_names
  # Beside row names, a column of ids may be those of another source.
  ids <- if (is.character(row_names)) "column_if_it_fits" else "column"
  given_table(kept, columns, nrow(given), index, ids)
}

single_table <- function(what, given, kept) {
  if (!is.atomic(given) || NCOL(given) > 1) {
    refuse(what, ": expected one value for each node, found ", class(given)[1])
  }
  given_table(kept, stats::setNames(list(given), what), length(given), names(given))
}

feature_table <- function(given, kept) {
  if (length(dim(given)) != 2) refuse("features: expected a matrix, found ", class(given)[1])
  index <- rownames(if (isS4(given)) given else as.matrix(given))
  given_table(kept, list(), nrow(given), index, names = colnames(given) %||% seq_len(ncol(given)))
}

# Adds to `input` what stands beside the graph. Types or classes that are a column, or name one, go to
# its `options`.
with_nodes <- function(input, beside, kept) {
  covariates <- beside$covariates
  if (isS4(covariates) && methods::is(covariates, "sparseMatrix")) {
    if (!is.null(beside$features)) refuse("sparse `covariates` are `features`; give only one of the two")
    beside$features <- covariates
    covariates <- NULL
  }
  if (isS4(covariates)) covariates <- as.matrix(covariates)
  input$tables <- as.list(input$tables)
  columns <- NULL
  if (is.character(covariates) && is.null(dim(covariates))) {
    input$attributes <- covariates
  } else if (!is.null(covariates)) {
    columns <- covariate_columns(covariates)
    input$tables$covariates <- covariate_table(covariates, columns, kept)
  }
  for (what in intersect(c("types", "truth", "known"), names(beside))) {
    given <- beside[[what]]
    name <- if (is_text(given)) given else Find(function(x) identical(given, columns[[x]]), names(columns))
    if (is.null(name)) input$tables[[what]] <- single_table(what, given, kept)
    input$options[what] <- list(name)
  }
  if (is.null(beside$features)) return(c(input, list(features = entries())))
  input$tables$features <- feature_table(beside$features, kept)
  c(input, list(features = matrix_entries(beside$features, "features")))
}
