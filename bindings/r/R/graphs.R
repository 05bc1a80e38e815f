# Each kind of graph, as ids, edges and attributes.
#
# `naming` says whether the graph lists its nodes' ids, only counts them, or knows them as the ends
# of edges. `sides` names the side of each node of a bipartite matrix or table. `used` are the
# options that the reading has taken care of. `tags` are the time and the layer of each edge.
# `unread` has the first values of any numbers that might have been the weights.

new_graph <- function(ids, edges, naming, used, sides = NULL, attributes = list(), notes = NULL,
                      is_square_matrix = FALSE, end_names = c("", ""), tags = list(), unread = list()) {
  mget(names(formals(new_graph)))
}

read_graph <- function(given, options) {
  if (is_text(given)) return(from_file(given, options))
  if (inherits(given, "igraph")) return(from_igraph(given, options))
  if (is.data.frame(given)) {
    names_nodes <- nrow(given) == ncol(given) && setequal(rownames(given), names(given))
    if (names_nodes && is.null(options[["source"]])) return(from_matrix(as.matrix(given), options))
    return(from_edge_table(given, options))
  }
  if (is.matrix(given) || isS4(given) && methods::is(given, "Matrix")) {
    return(from_matrix(given, options))
  }
  refuse(
    "graph: expected an igraph graph, a matrix, a data frame of edges or a path, found ",
    class(given)[1]
  )
}

read_tags <- function(columns, options) {
  chosen <- options[intersect(c("time", "layer"), names(options))]
  Map(function(role, name) {
    given_column(name, columns[[find_name(role, name, names(columns))]], categorical = TRUE)
  }, names(chosen), chosen)
}

untagged <- function(columns, tags) columns[setdiff(names(columns), lapply(tags, `[[`, "name"))]

read_weights <- function(columns, options) {
  unweighted <- isTRUE(options[["unweighted"]])
  if (unweighted && !is.null(options[["weight"]])) {
    refuse("`weight` and `unweighted` contradict each other")
  }
  name <- if (!unweighted) find_name("weight", options[["weight"]], names(columns))
  values <- if (!is.null(name)) columns[[name]]
  if (!is.null(name) && !is.numeric(values) && !is.logical(values)) {
    refuse("graph: the weights ", quoted(name), " are not all numbers")
  }
  unread <- setdiff(names(columns), name)
  numbers <- Filter(is_number, columns[if (is.null(name) && !unweighted) unread])
  firsts <- lapply(numbers, function(column) utils::head(column[!is.na(column)], 1000))
  list(values = values, unread = Map(given_column, names(firsts), firsts), notes = c(
    if (length(unread) > 0) paste("graph: not read:", quoted(unread), "(see `weight`)"),
    if (!is.null(name)) paste("graph: edges weighted by", quoted(name))
  ))
}

from_file <- function(path, options) {
  used <- setdiff(names(options), c("id", "ignore", "categorical", "exact_ids"))
  keywords <- as_keywords(c(list(graph = path.expand(path)), options[used]))
  read <- checked(.Call("read_graph", keywords, PACKAGE = "hetcov"))
  give_warnings(read$warnings)
  sides <- if (length(read$type_names) > 1) read$type_names[read$types + 1L]
  layer <- list(name = "layer", kind = "categories", values = read$layers, levels = read$layer_names)
  new_graph(
    read$ids, read[c("rows", "columns", "values")], "ends", used, sides,
    notes = read$notes, tags = if (length(layer$levels) > 0) list(layer = layer)
  )
}

from_igraph <- function(given, options) {
  if (isTRUE(options[["directed"]]) && !igraph::is_directed(given)) {
    refuse("graph: its edges have no direction; leave out `directed`")
  }
  ends <- igraph::as_edgelist(given, names = FALSE)
  tags <- read_tags(igraph::edge_attr(given), options)
  weights <- read_weights(untagged(igraph::edge_attr(given), tags), options)
  attributes <- igraph::vertex_attr(given)
  names <- attributes[["name"]]
  new_graph(
    names %||% seq_len(igraph::vcount(given)),
    entries(ends[, 1] - 1L, ends[, 2] - 1L, weights$values),
    if (is.null(names)) "numbered" else "listed", c("weight", "unweighted", names(tags)),
    attributes = attributes, notes = weights$notes, tags = tags, unread = weights$unread
  )
}

from_matrix <- function(given, options) {
  edges <- matrix_entries(given, "graph")
  if (isTRUE(options[["unweighted"]])) {
    if (any(edges$values < 0, na.rm = TRUE)) {
      give_warnings("graph: with `unweighted`, its negative values are edges like the others")
    }
    edges$values <- abs(sign(edges$values))
  }
  rows <- rownames(given)
  columns <- colnames(given)
  if (isTRUE(options[["bipartite"]])) {
    edges$columns <- edges$columns + nrow(given)
    ids <- c(rows %||% seq_len(nrow(given)), columns %||% seq_len(ncol(given)))
    naming <- if (is.null(rows) && is.null(columns)) "numbered" else "listed"
    return(new_graph(ids, edges, naming, "unweighted", rep(c("row", "column"), dim(given))))
  }
  have_other_names <- !is.null(rows) && !is.null(columns) && !identical(rows, columns)
  are_other_nodes <- have_other_names && !identical(sort(rows), sort(unique(columns)))
  if (nrow(given) != ncol(given) || are_other_nodes) {
    refuse(
      "graph: the matrix's ", nrow(given), " rows and ", ncol(given), " columns are not the same ",
      "nodes; say bipartite = TRUE if they are two types, or make it a data frame if it lists edges"
    )
  }
  if (have_other_names) edges$columns <- match(columns, rows)[edges$columns + 1L] - 1L
  names <- rows %||% columns
  new_graph(
    names %||% seq_len(nrow(given)), edges, if (is.null(names)) "numbered" else "listed",
    "unweighted", is_square_matrix = TRUE
  )
}

find_end_names <- function(names, options) {
  ends <- c(
    find_name("source", options[["source"]], names), find_name("target", options[["target"]], names)
  )
  if (length(unique(ends)) == 2) return(ends)
  others <- setdiff(names, find_name("weight", options[["weight"]], names))
  if (length(others) == 2 && !any(c("source", "target") %in% names(options))) return(others)
  refuse("graph: say which of the columns ", quoted(names), " are `source` and `target`")
}

# match(ids, ids). Small counts need no hashing, which is most of the cost of a large table.
first_places <- function(ids) {
  are_counts <- is.integer(ids) && length(ids) > 0 && min(ids) >= 1 && max(ids) <= 4 * length(ids)
  if (!are_counts) return(match(ids, ids))
  dim(ids) <- NULL
  places <- integer(max(ids))
  places[rev(ids)] <- rev(seq_along(ids))
  places[ids]
}

from_edge_table <- function(table, options) {
  if (anyDuplicated(names(table))) refuse("graph: two columns have the same name")
  tags <- read_tags(table, options)
  table <- untagged(as.list(table), tags)
  end_names <- find_end_names(names(table), options)
  weights <- read_weights(table[setdiff(names(table), end_names)], options)
  notes <- c(paste("graph: edges join the columns", quoted(end_names)), weights$notes)
  ends <- lapply(end_names, function(name) {
    values <- table[[name]]
    if (!is.atomic(values) || NCOL(values) > 1) refuse("graph: ", quoted(name), " holds no ids")
    if (anyNA(values)) {
      refuse("graph: ", quoted(name), " is missing in the row ", which(is.na(values))[1])
    }
    if (is.object(values)) as.character(values) else values
  })
  if (is.numeric(ends[[1]]) != is.numeric(ends[[2]])) ends <- lapply(ends, as_text)
  used <- c("source", "target", "weight", "unweighted", names(tags))
  if (isTRUE(options[["bipartite"]])) {
    ids <- lapply(ends, unique)
    targets <- match(ends[[2]], ids[[2]]) + length(ids[[1]])
    edges <- entries(match(ends[[1]], ids[[1]]) - 1L, targets - 1L, weights$values)
    sides <- rep(end_names, lengths(ids))
    return(new_graph(
      unlist(ids), edges, "ends", used, sides,
      notes = notes, tags = tags, unread = weights$unread
    ))
  }
  # Nodes come in order of appearance, row by row, as from a file.
  ends <- rbind(ends[[1]], ends[[2]])
  first <- first_places(if (is.numeric(ends)) ends else id_text(ends))
  is_new <- first == seq_along(first)
  numbers <- matrix(cumsum(is_new)[first] - 1L, 2)
  edges <- entries(numbers[1, ], numbers[2, ], weights$values)
  new_graph(
    ends[is_new], edges, "ends", used,
    notes = notes, end_names = end_names, tags = tags, unread = weights$unread
  )
}
