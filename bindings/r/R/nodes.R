# Matches types, covariates and known classes to the nodes of a graph.

# A row for each node: by id if there are `ids`, and else in the order of the nodes. `sides` part
# the ids where two types share them.
new_rows <- function(what, columns, count, ids = NULL, is_frame = FALSE) {
  list(what = what, columns = columns, count = count, ids = ids, is_frame = is_frame, sides = NULL)
}

node_attribute <- function(graph, name, what) {
  names <- as.character(names(graph$attributes))
  if (!name %in% names) {
    refuse(
      what, ": there is no column or node attribute ", quoted(name),
      if (length(names) > 0) paste("; the attributes are", quoted(names))
    )
  }
  graph$attributes[name]
}

frame_rows <- function(table, graph, id) {
  if (anyDuplicated(names(table))) refuse("covariates: two columns have the same name")
  columns <- as.list(table)
  row_names <- attr(table, "row.names")
  name <- find_name("id", id, names(table))
  # A caption, or the ids of another source beside row names.
  may_be_other <- !is.null(name) && is.null(id) &&
    (tolower(name) == "name" || is.character(row_names) && graph$naming != "numbered")
  if (may_be_other && !any(id_text(columns[[name]]) %in% id_text(graph$ids))) name <- NULL
  if (!is.null(name)) {
    ids <- columns[[name]]
    columns[[name]] <- NULL
  } else {
    ids <- if (!identical(row_names, seq_len(nrow(table)))) row_names
  }
  new_rows("covariates", columns, nrow(table), ids, is_frame = TRUE)
}

covariate_rows <- function(given, graph, id) {
  if (is.data.frame(given)) return(frame_rows(given, graph, id))
  if (!is.null(id)) refuse("`id` names a column of a data frame of covariates")
  if (is.null(given)) return(NULL)
  if (is.character(given) && is.null(dim(given))) {
    if (length(graph$attributes) == 0) {
      refuse("covariates: text names attributes of an igraph graph; give a data frame")
    }
    columns <- lapply(unname(given), node_attribute, graph = graph, what = "covariates")
    return(new_rows("covariates", do.call(c, columns), length(graph$ids)))
  }
  if (isS4(given)) given <- as.matrix(given)
  if (!is.atomic(given) || length(dim(given)) > 2) {
    refuse("covariates: expected a row for each node, found ", class(given)[1])
  }
  if (!is.matrix(given)) {
    return(new_rows("covariates", list(x1 = given), length(given), names(given)))
  }
  columns <- lapply(seq_len(ncol(given)), function(column) given[, column])
  names(columns) <- colnames(given) %||% sprintf("x%d", seq_along(columns))
  new_rows("covariates", columns, nrow(given), rownames(given))
}

# `taken` is the column of the covariates that `given` is or names.
single_rows <- function(what, given, main, graph) {
  if (is.null(given)) return(NULL)
  is_given <- function(name) identical(given, name) || identical(given, main$columns[[name]])
  taken <- Find(is_given, names(main$columns))
  if (!is.null(taken)) {
    rows <- new_rows(what, main$columns[taken], main$count, main$ids, main$is_frame)
    return(c(rows, taken = taken))
  }
  if (is_text(given)) {
    rows <- new_rows(what, node_attribute(graph, given, what), length(graph$ids))
    return(c(rows, is_attribute = TRUE))
  }
  if (!is.atomic(given) || NCOL(given) > 1) {
    refuse(what, ": expected one value for each node, found ", class(given)[1])
  }
  new_rows(what, stats::setNames(list(unname(given)), what), length(given), names(given))
}

feature_rows <- function(given) {
  if (is.null(given)) return(NULL)
  if (length(dim(given)) != 2) refuse("features: expected a matrix, found ", class(given)[1])
  new_rows("features", list(), nrow(given), rownames(if (isS4(given)) given else as.matrix(given)))
}

shares_ids <- function(graph) !is.null(graph$sides) && anyDuplicated(graph$ids) > 0

node_keys <- function(ids, sides) {
  if (is.null(sides)) ids else paste0(as_text(sides), ":", id_text(ids))
}

graph_keys <- function(graph) node_keys(graph$ids, if (shares_ids(graph)) graph$sides)

# Where two sides share ids, a row goes by its type and its id.
key_by_side <- function(graph, given) {
  if (graph$naming == "numbered" || !shares_ids(graph)) return(given)
  lapply(given, function(rows) {
    if (is.null(rows$ids)) return(rows)
    if (!identical(rows$ids, given$types$ids)) {
      refuse(
        rows$what, ": the two sides share ids, so a row needs a column `type` that says one of ",
        quoted(unique(graph$sides))
      )
    }
    rows$sides <- given$types$columns[[1]]
    rows
  })
}

check_count <- function(graph, rows) {
  if (rows$count == length(graph$ids)) return()
  refuse(rows$what, ": ", rows$count, " rows for ", length(graph$ids), " nodes")
}

# The first row of each node.
find_rows <- function(rows, nodes) {
  keys <- node_keys(rows$ids, rows$sides)
  if (!is_number(keys) || !is_number(nodes)) {
    keys <- id_text(keys)
    nodes <- id_text(nodes)
  }
  if (anyNA(keys)) refuse(rows$what, ": the id is missing in the row ", which(is.na(keys))[1])
  for (ids in list(if (is.null(rows$times)) keys, if (!isTRUE(rows$over_time)) nodes)) {
    repeated <- ids[anyDuplicated(ids)]
    if (length(repeated) > 0) refuse(rows$what, ": the id ", quoted(repeated), " is repeated")
  }
  places <- match(nodes, keys)
  if (anyNA(places)) {
    refuse(
      rows$what, ": no row has the id of ", sum(is.na(places)), " of the nodes, such as ",
      quoted(nodes[is.na(places)][1]), "; the rows' ids are ", quoted(utils::head(keys, 3)),
      " and so on"
    )
  }
  places
}

is_shuffled_count <- function(ids) {
  numbers <- if (is_number(ids)) ids else suppressWarnings(as.numeric(as_text(ids)))
  !anyNA(numbers) && is.unsorted(numbers) && all(sort(numbers) == seq_along(numbers))
}

# The first table names the nodes of a matrix, and lists those of a table of edges.
settle_order <- function(graph, given) {
  if (graph$naming == "listed" || length(given) == 0) return(graph)
  first <- Find(function(rows) !is.null(rows$ids), given) %||% given[[1]]
  if (graph$naming == "numbered") {
    check_count(graph, first)
    if (is_shuffled_count(first$ids)) {
      refuse(
        first$what, ": its ids are the graph's node numbers in another order; sort by them, or ",
        "drop them if the rows are in the graph's order already"
      )
    }
    graph$ids <- first$ids %||% graph$ids
    return(graph)
  }
  first$ids <- first$ids %||% seq_len(first$count)
  places <- find_rows(first, graph_keys(graph)) - 1L
  graph$edges$rows <- places[graph$edges$rows + 1L]
  graph$edges$columns <- places[graph$edges$columns + 1L]
  graph$sides <- first$sides %||% graph$sides[match(match(first$ids, first$ids) - 1L, places)]
  graph$ids <- first$ids
  graph
}

row_of_each_node <- function(rows, graph) {
  if (is.null(rows$ids) && rows$is_frame && is_shuffled_count(graph$ids)) {
    refuse(rows$what, ": the nodes' names are row numbers in another order; add a column `id`")
  }
  if (is.null(rows$ids) || graph$naming != "listed" && identical(rows$ids, graph$ids)) {
    check_count(graph, rows)
    return(seq_len(rows$count))
  }
  places <- find_rows(rows, graph_keys(graph))
  if (rows$count > length(unique(places))) {
    strangers <- rows$ids[-places]
    refuse(
      rows$what, ": ", length(strangers), " of its ids are no nodes, such as ", quoted(strangers[1])
    )
  }
  places
}

# A vector may well be in the order of the covariates, as factor(nodes$kind) is.
check_one_order <- function(given, places) {
  if (!is.unsorted(places$covariates)) return()
  for (rows in Filter(function(rows) is.null(rows$ids) && is.null(rows$is_attribute), given)) {
    give_warnings(paste0(
      rows$what, ": it has no ids, so it follows the graph's nodes, but the covariates are in ",
      "another order; name it by the ids, or put the covariates in the graph's order"
    ))
  }
}

# Takes the times out of the covariates, whose rows then list the nodes, once for each time.
with_row_times <- function(main, graph, options) {
  names <- setdiff(names(main$columns), options[["ignore"]])
  name <- options[["node_time"]] %||% graph$tags$time$name
  if (is.null(graph$tags$time) || !isTRUE(name %in% names)) {
    if (is.null(options[["node_time"]])) return(main)
    refuse("`node_time` names a column of the covariates, and needs `time`")
  }
  main$times <- given_column(name, main$columns[[name]], categorical = TRUE)
  main$columns[[name]] <- NULL
  main
}

# The rows that the user gave, by what they hold. Ignored columns keep only their names.
gather_rows <- function(graph, types, covariates, features, truth, options) {
  main <- with_row_times(covariate_rows(covariates, graph, options[["id"]]), graph, options)
  names <- c(names(main$columns), names(graph$attributes))
  types <- types %||% find_name("type", NULL, setdiff(names, options[["ignore"]]))
  types <- single_rows("types", types, main, graph)
  truth <- single_rows("truth", truth, main, graph)
  if (!is.null(main)) {
    main$columns <- main$columns[!names(main$columns) %in% c(types[["taken"]], truth[["taken"]])]
    main$columns[intersect(options[["ignore"]], names(main$columns))] <- list(rep(NA, main$count))
  }
  given <- list(covariates = main, types = types, truth = truth, features = feature_rows(features))
  key_by_side(graph, Filter(Negate(is.null), given))
}

# Returns the network for the library, with the ids and types as the user wrote them.
join_nodes <- function(graph, types, covariates, features, truth, options) {
  if (isS4(covariates) && methods::is(covariates, "sparseMatrix")) {
    if (!is.null(features)) refuse("sparse `covariates` are `features`; give only one of the two")
    features <- covariates
    covariates <- NULL
  }
  given <- gather_rows(graph, types, covariates, features, truth, options)
  row_times <- given$covariates$times
  if (!is.null(row_times)) {
    graph$naming <- "ends"
    given <- lapply(given, c, over_time = TRUE)
  }
  graph <- settle_order(graph, given)
  places <- lapply(given, row_of_each_node, graph = graph)
  check_one_order(given, places)
  columns <- function(what, categorical) {
    Map(function(name, values) {
      column <- given_column(name, values, categorical)
      column$values <- column$values[places[[what]]]
      column
    }, names(given[[what]]$columns), given[[what]]$columns)
  }
  network <- list(
    ids = as_text(graph$ids), edges = graph$edges, is_square_matrix = graph$is_square_matrix,
    end_names = graph$end_names, covariates = columns("covariates", FALSE),
    features = entries(), feature_names = character(), unread_edge_columns = graph$unread,
    edge_times = graph$tags$time, edge_layers = graph$tags$layer, row_times = row_times
  )
  types <- given$types$columns[[1]][places$types] %||% graph$sides
  if (!is.null(types)) {
    network$types <- given_column(names(given$types$columns) %||% "sides", types, TRUE)
  } else if (isTRUE(options[["bipartite"]])) {
    refuse("`bipartite` parts a matrix or a table; give this graph's `types`")
  }
  if (!is.null(given$truth)) network$truth <- columns("truth", TRUE)[[1]]
  if (!is.null(features)) {
    if (!is.null(row_times) && !anyDuplicated(places$features) && anyDuplicated(graph$ids)) {
      refuse("features: they cannot change over time; give one row for each id, named by it")
    }
    network$features <- matrix_entries(features, "features")
    network$features$rows <- match(network$features$rows + 1L, places$features) - 1L
    network$feature_names <- colnames(features) %||% as.character(seq_len(ncol(features)))
  }
  list(network = network, ids = graph$ids, types = types, notes = graph$notes)
}
