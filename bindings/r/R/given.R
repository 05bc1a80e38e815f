# Matrices and columns as the library takes them. The library decides what each column means.

# Rows and columns count from 0. Without values, each is 1.
entries <- function(rows = integer(), columns = integer(), values = NULL) {
  list(rows = as.integer(rows), columns = as.integer(columns), values = as.double(values))
}

matrix_entries <- function(given, what) {
  if (methods::is(given, "Matrix")) {
    methods::validObject(given)
    sparse <- methods::as(methods::as(given, "CsparseMatrix"), "generalMatrix")
    columns <- rep.int(seq_len(ncol(sparse)) - 1L, diff(sparse@p))
    values <- if (methods::.hasSlot(sparse, "x")) sparse@x
    return(entries(sparse@i, columns, if (!isTRUE(all(values == 1))) values))
  }
  given <- as.matrix(given)
  if (!is.numeric(given) && !is.logical(given)) {
    refuse(what, ": expected a matrix of numbers, found one of ", typeof(given))
  }
  at <- which(given != 0 | is.na(given), arr.ind = TRUE)
  entries(at[, 1] - 1L, at[, 2] - 1L, given[at])
}

given_column <- function(name, values, categorical = FALSE) {
  if (inherits(values, "POSIXlt")) values <- format(values)
  if (!is.atomic(values) || NCOL(values) > 1 || is.complex(values)) {
    refuse("the column ", quoted(name), " must hold one real number or one word for each node")
  }
  categorical <- categorical || is.factor(values)
  if (!categorical && inherits(values, "difftime")) values <- as.double(values, units = "secs")
  if (!categorical && (is.numeric(values) || is.logical(values))) {
    return(list(name = name, kind = "numbers", values = as.double(values), levels = character()))
  }
  levels <- unique(values[!is.na(values)])
  list(
    name = name, kind = if (categorical) "categories" else "text",
    values = match(values, levels) - 1, levels = as_text(levels)
  )
}

# The name that the user chose, or else the one that the program would take, or NULL.
find_name <- function(role, chosen, names) {
  names <- as.character(names)
  if (is.null(chosen)) {
    usual <- .Call("usual_column", role, names, PACKAGE = "hetcov")
    return(if (usual >= 0) names[usual + 1])
  }
  if (!is_text(chosen) || !chosen %in% names) {
    refuse("there is no ", role, " ", quoted(chosen), "; the choices are ", quoted(names))
  }
  chosen
}
