# Serves one R function to hetcov, as docs/own-code.md describes. Needs the package Matrix.
local({
  mark <- charToRaw("HCW1")
  role_arguments <- list(
    method = c("network", "seed"), measure = c("network", "truth", "labels"), model = "seed"
  )

  read_message <- function(stream) {
    count <- function() readBin(stream, "integer", endian = "little")
    text <- function(bytes) `Encoding<-`(rawToChar(readBin(stream, "raw", bytes)), "UTF-8")
    if (!identical(readBin(stream, "raw", 4), mark)) return(NULL)
    message <- list()
    for (field in seq_len(count())) {
      name <- text(count())
      message[[name]] <- switch(text(1),
        i = readBin(stream, "integer", count(), endian = "little"),
        d = readBin(stream, "double", count(), endian = "little"),
        s = text(count())
      )
    }
    message
  }

  write_message <- function(stream, message) {
    bytes <- function(values) writeBin(values, raw(), endian = "little")
    field <- function(name, value) {
      kind <- switch(typeof(value), integer = "i", double = "d", character = "s")
      if (kind == "s") value <- charToRaw(enc2utf8(value))
      name <- charToRaw(enc2utf8(name))
      c(bytes(length(name)), name, charToRaw(kind), bytes(length(value)), bytes(value))
    }
    fields <- unlist(Map(field, names(message), message), use.names = FALSE)
    writeBin(c(mark, bytes(length(message)), fields), stream)
    flush(stream)
  }

  # R has no reader of JSON, but the strings and numbers that hetcov writes are also R's. A list of
  # single values of one type becomes a vector.
  from_json <- function(json) {
    pattern <- '"(?:[^"\\\\]|\\\\.)*"|[][{}]|[^][{}:,"]+'
    tokens <- regmatches(json, gregexpr(pattern, json, perl = TRUE))[[1]]
    position <- 0
    take <- function() tokens[position <<- position + 1]
    items <- function(end, named) {
      found <- list()
      while (tokens[position + 1] != end) {
        key <- if (named) value() else length(found) + 1
        found[key] <- list(value())
      }
      take()
      kinds <- unique(vapply(found, function(x) if (length(x) == 1) mode(x) else "list", ""))
      if (!named && length(kinds) == 1 && kinds != "list") unlist(found) else found
    }
    value <- function() {
      token <- take()
      switch(token,
        "{" = items("}", TRUE), "[" = items("]", FALSE), true = TRUE, false = FALSE, null = NULL,
        eval(parse(text = token, encoding = "UTF-8"))
      )
    }
    value()
  }

  # For a fault that a traceback would not explain.
  refuse <- function(...) stop(errorCondition(paste0(...), class = "usage_error"))

  # The packages that the function names, unless it checks for them itself.
  load_packages_ahead <- function(code) {
    if (!is.call(code) || any(c("require", "requireNamespace") %in% all.names(code))) return()
    head <- deparse(code[[1]])[1]
    if (head %in% c("::", ":::") || (head == "library" && length(code) == 2)) {
      loadNamespace(as.character(code[[2]]))
    }
    lapply(as.list(code), function(part) if (!missing(part)) load_packages_ahead(part))
  }

  check_arguments <- function(name, fun, arguments, settings) {
    call <- as.call(c(as.name(name), lapply(arguments, as.name), settings))
    problem <- tryCatch({
      matched <- names(match.call(fun, call))
      partial <- setdiff(names(settings), matched)
      if (length(partial) > 0) paste("it has no argument", partial[1])
    }, error = conditionMessage)
    if (!is.null(problem)) refuse(deparse(call)[1], " cannot be called: ", problem)
  }

  # An argument with a value of its own, from the config or as a default, is a setting.
  parts_read <- function(fun, settings) {
    further <- as.list(formals(fun))[-(1:3)]
    unset <- names(further)[as.character(further) %in% c("", "NULL")]
    setdiff(intersect(c("result", "model"), unset), names(settings))
  }

  package_versions <- function() {
    names <- setdiff(loadedNamespaces(), rownames(utils::installed.packages(.Library, "base")))
    versions <- vapply(sort(names), function(name) paste(name, getNamespaceVersion(name)), "")
    paste("R", c(format(getRversion()), versions), collapse = "\n")
  }

  reads <- character()
  load_function <- function(request) {
    suppressPackageStartupMessages(library(Matrix))
    sources <- character()
    note_source <- function(file) {
      if (is.character(file) && file.exists(file)) sources <<- c(sources, normalizePath(file))
    }
    tracer <- bquote(if (!missing(file)) .(note_source)(file))
    suppressMessages(trace("source", tracer, print = FALSE, where = baseenv()))
    on.exit(suppressMessages(untrace("source", where = baseenv())))
    set.seed(0)
    eval(parse(request$file, encoding = "UTF-8"), globalenv())
    name <- request$`function`
    fun <- get0(name, globalenv(), mode = "function", inherits = FALSE)
    if (is.null(fun)) {
      refuse("it has no function ", name, "; it defines ", toString(utils::lsf.str(globalenv())))
    }
    settings <- from_json(request$settings)
    if (request$role == "measure") reads <<- parts_read(fun, settings)
    check_arguments(name, fun, role_arguments[[request$role]], c(settings, sapply(reads, as.name)))
    load_packages_ahead(body(fun))
    ready <- list(kind = "ready", sources = paste(unique(sources), collapse = "\n"))
    if (!is.null(request$describe)) ready$packages <- package_versions()
    c(ready, reads = paste(reads, collapse = " "))
  }

  # The matrix is symmetric, so its rows are its columns. hetcov has checked it.
  empty_matrix <- NULL
  network_of <- function(request) {
    if (is.null(empty_matrix)) empty_matrix <<- methods::new("dgCMatrix")
    nodes <- length(request$types)
    weights <- request$weights
    if (length(weights) == 0) weights <- rep(1, length(request$indices))
    adjacency <- empty_matrix
    slots <- list(Dim = c(nodes, nodes), p = request$offsets, i = request$indices, x = weights)
    for (name in names(slots)) methods::slot(adjacency, name, check = FALSE) <- slots[[name]]
    network <- list(
      adjacency = adjacency, types = request$types + 1L,
      covariates = matrix(request$covariates, nrow = nodes, byrow = TRUE), k = request$k
    )
    network$features <- features_of(request)
    network
  }

  features_of <- function(request) {
    if (is.null(request$feature_count)) return(NULL)
    Matrix::sparseMatrix(
      j = request$feature_indices, p = request$feature_offsets, x = request$feature_values,
      dims = c(length(request$types), request$feature_count), index1 = FALSE
    )
  }

  # Whole numbers, strings or a factor, as numbers from 0 in the same order.
  group_numbers <- function(values, what) {
    if (is.null(values) || !is.atomic(values) || length(dim(values)) > 1) {
      refuse("the ", what, " must be a vector with an entry a node, not a ", class(values)[1])
    }
    values <- as.vector(unclass(values))
    if (anyNA(values) || (is.double(values) && !all(is.finite(values) & values == round(values)))) {
      refuse("the ", what, " must be whole numbers or strings, and some are fractions or NA")
    }
    match(values, sort(unique(values), method = "radix")) - 1L
  }

  is_other_order <- function(names, nodes) {
    length(names) == length(nodes) && setequal(names, nodes) && any(names != nodes)
  }

  # Names that are the nodes' numbers say whose each label is.
  labels_reply <- function(answer) {
    labels <- group_numbers(answer, "labels")
    nodes <- as.character(seq_along(labels))
    if (is_other_order(names(answer), nodes)) labels <- labels[match(nodes, names(answer))]
    list(labels = labels)
  }

  # The protocol has arrays row after row.
  as_fields <- function(prefix, named) {
    fields <- list()
    for (name in names(Filter(Negate(is.null), named))) {
      values <- if (isS4(named[[name]])) as.matrix(named[[name]]) else named[[name]]
      if (!is.numeric(values) && !is.logical(values)) {
        refuse(name, " must be a number or an array of numbers, not a ", class(values)[1])
      }
      field <- paste0(prefix, ".", name)
      fields[[field]] <- as.double(aperm(as.array(values)))
      if (is.array(values) || length(values) != 1) fields[[paste0("shape.", field)]] <- dim(as.array(values))
    }
    fields
  }

  from_fields <- function(prefix, request) {
    fields <- names(request)[startsWith(names(request), paste0(prefix, "."))]
    stats::setNames(lapply(fields, function(field) {
      shape <- request[[paste0("shape.", field)]]
      if (length(shape) < 2) request[[field]] else aperm(array(request[[field]], rev(shape)))
    }), substring(fields, nchar(prefix) + 2))
  }

  has_names <- function(values) !is.null(names(values)) && all(nzchar(names(values)))

  method_reply <- function(answer) {
    if (!is.list(answer) || is.data.frame(answer) || !has_names(answer)) return(labels_reply(answer))
    reply <- as_fields("result", answer[names(answer) != "labels"])
    if (is.null(answer[["labels"]]) && length(reply) > 0) reply else c(reply, labels_reply(answer[["labels"]]))
  }

  # A matrix without names may have its rows in the order of a table, or in that of its names.
  warn_of_other_orders <- function(answer) {
    nodes <- rownames(answer$adjacency)
    if (is.null(nodes)) nodes <- as.character(seq_len(nrow(answer$adjacency)))
    for (key in names(answer)) {
      part <- answer[[key]]
      if (is_other_order(if (is.null(dim(part))) names(part) else rownames(part), nodes)) {
        warning("the ", key, " are taken by position, though their names have another order")
      }
    }
  }

  sample_reply <- function(answer) {
    keys <- if (is.list(answer)) names(answer)
    known <- c("adjacency", "labels", "types", "covariates")
    others <- setdiff(keys, c(known, "parameters", "node_axes"))
    if (!all(known[1:2] %in% keys) || any(utils::adist(others, known, ignore.case = TRUE) <= 1)) {
      refuse(
        "a model must return a list of adjacency, labels, and perhaps types, covariates and true ",
        "parameters"
      )
    }
    sparse <- Matrix::drop0(Matrix::Matrix(answer$adjacency, sparse = TRUE) * 1)
    adjacency <- methods::as(sparse, "generalMatrix")
    if (nrow(adjacency) != ncol(adjacency)) refuse("the adjacency matrix is not square")
    reply <- list(offsets = adjacency@p, indices = adjacency@i, weights = adjacency@x)
    reply$labels <- group_numbers(answer$labels, "labels")
    if (!is.null(answer[["types"]])) reply$types <- group_numbers(answer[["types"]], "types")
    if (!is.null(answer[["covariates"]])) {
      values <- as.matrix(answer[["covariates"]])
      if (is.character(values) || nrow(values) != nrow(adjacency)) {
        refuse("the covariates must be numbers, with a row for each node")
      }
      reply$covariates <- as.double(t(values))
    }
    warn_of_other_orders(answer[intersect(keys, known)])
    parameters <- c(answer[["parameters"]], answer[others])
    c(reply, as_fields("model", parameters), node_axes_fields(answer[["node_axes"]], names(parameters)))
  }

  # An array that the model does not list has no axis of nodes.
  node_axes_fields <- function(given, parameters) {
    if (is.null(given)) return(NULL)
    if (!is.list(given) || sum(names(given) %in% parameters) != length(given)) {
      refuse("node_axes must be a list of true parameters, such as list(theta = 1)")
    }
    as_fields("model.node_axes", sapply(parameters, function(name) given[[name]] - 1, simplify = FALSE))
  }

  one_number <- function(answer) {
    if (!(is.numeric(answer) || is.logical(answer)) || length(answer) != 1) {
      refuse(
        "a measure must return one number, or several with names, not a ", class(answer)[1], " of ",
        length(answer)
      )
    }
    as.double(answer)
  }

  # R leaves names on many single numbers, so one of those is the measure's own value.
  value_reply <- function(answer) {
    if (!has_names(answer) || !is.list(answer) && length(answer) == 1) return(list(value = one_number(answer)))
    stats::setNames(lapply(answer, one_number), paste0("value.", names(answer)))
  }

  known_settings <- list()
  call_function <- function(loaded, request) {
    if (!identical(known_settings$json, request$settings)) {
      known_settings <<- list(json = request$settings, values = from_json(request$settings))
    }
    labels <- if (!is.null(request[["labels"]])) request[["labels"]] + 1L
    values <- list(seed = request$seed, truth = request$truth + 1L, labels = labels)
    if (loaded$role != "model") values$network <- network_of(request)
    for (part in reads) values[[part]] <- from_fields(part, request)
    if ("result" %in% reads) values$result$labels <- labels
    arguments <- c(lapply(role_arguments[[loaded$role]], as.name), known_settings$values, sapply(reads, as.name))
    set.seed(request$seed)
    if (!is.null(loaded$debug)) {
      options(echo = TRUE) # Without it, there is no prompt.
      debugonce(get(loaded$`function`, globalenv()))
    }
    answer <- eval(as.call(c(as.name(loaded$`function`), arguments)), values, globalenv())
    c(list(kind = "answer"), switch(loaded$role,
      method = method_reply(answer),
      measure = value_reply(answer),
      model = sample_reply(answer)
    ))
  }

  # The error in one line, and then the calls that led to it from the user's code.
  describe <- function(error, calls) {
    if (inherits(error, "usage_error")) return(conditionMessage(error))
    lines <- vapply(calls, function(call) deparse(call, width.cutoff = 200, nlines = 1), "")
    lines <- lines[-seq_len(min(which(startsWith(lines, "eval("))[-(1:4)], length(lines)) + 1)]
    lines <- lines[!grepl("^(\\.handleSimpleError|h\\(simpleError|\\(function \\(error)", lines)]
    trail <- if (length(lines) > 0) c("Traceback (most recent call last):", paste0("  ", lines))
    paste(c(paste("Error:", conditionMessage(error)), trail), collapse = "\n")
  }

  # Runs `work`, and turns its error or its warnings into fields of the reply.
  attempt <- function(work) {
    calls <- list()
    notes <- character()
    reply <- tryCatch(
      withCallingHandlers(work,
        error = function(error) calls <<- sys.calls(),
        warning = function(note) {
          notes <<- c(notes, conditionMessage(note))
          tryInvokeRestart("muffleWarning")
        }
      ),
      error = function(error) list(kind = "error", message = describe(error, calls))
    )
    c(reply, warnings = paste(unique(notes), collapse = "; "))
  }

  on.exit(quit("no")) # Also where the debugger is left.
  requests <- file("/dev/fd/3", "rb", raw = TRUE)
  replies <- file("/dev/fd/4", "wb", raw = TRUE)
  loaded <- read_message(requests)
  if (!is.null(loaded)) write_message(replies, attempt(load_function(loaded)))
  while (!is.null(request <- read_message(requests))) {
    write_message(replies, attempt(call_function(loaded, request)))
  }
}, envir = new.env(parent = baseenv())) # Whatever names the user's file defines, these stay R's.
