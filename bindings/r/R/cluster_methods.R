# How clusters print and draw.

# A part of the table is no longer what the fit describes.
`[.hetcov_clusters` <- function(x, ...) {
  attr(x, "fit") <- NULL
  class(x) <- "data.frame"
  x[...]
}

print_heading <- function(fit) {
  cat("Clusters by ", fit$method, " of ", fit$network, ", with seed ", fit$seed, "\n", sep = "")
  writeLines(sprintf("  %s", c(utils::head(fit$notes, 20), sprintf("warning: %s", fit$warnings))))
  if (length(fit$notes) > 20) cat("  and", length(fit$notes) - 20, "more in summary()$notes\n")
}

print.hetcov_clusters <- function(x, n = 6, ...) {
  if (!is.null(attr(x, "fit"))) print_heading(attr(x, "fit"))
  print(x[seq_len(min(n, nrow(x))), , drop = FALSE], ...)
  if (nrow(x) > n) cat("and", nrow(x) - n, "more rows\n")
  invisible(x)
}

summary.hetcov_clusters <- function(object, ...) {
  fit <- c(attr(object, "fit"), over_time = "time" %in% names(object))
  fit$model <- NULL
  structure(fit, class = "summary.hetcov_clusters")
}

print.summary.hetcov_clusters <- function(x, digits = 3, ...) {
  print_heading(x)
  if (!is.null(x$log_evidence)) cat(sprintf("  log evidence %.1f\n", x$log_evidence))
  for (table in x[intersect(c("sizes", "evidence", "scores"), names(x))]) {
    cat("\n")
    if (isTRUE(x$over_time)) names(table)[names(table) == "nodes"] <- "node_times"
    print(table, digits = digits, row.names = FALSE)
  }
  if (NROW(x$doubtful) > 0) {
    cat("\nThe least plausible known labels, of", nrow(x$doubtful), "in summary()$doubtful:\n")
    print(utils::head(x$doubtful, 10), digits = digits, row.names = FALSE)
  }
  invisible(x)
}

plot.hetcov_clusters <- function(x, main = "Edges per 100 pairs of nodes", ...) {
  fit <- attr(x, "fit")
  if (length(fit$edge_rates) == 0) stop(nrow(fit$sizes), " clusters are too many to draw", call. = FALSE)
  ends <- c(0, cumsum(fit$sizes$nodes))
  rates <- t(fit$edge_rates) # image() lays rows along x.
  shades <- sqrt(rates / max(rates, 1e-300, na.rm = TRUE))
  widest <- min(max(graphics::strwidth(rownames(rates), "inches")), 1.5)
  usual <- graphics::par(mai = c(widest + 0.3, widest + 0.3, 0.6, 0.2))
  on.exit(graphics::par(usual))
  graphics::image(
    ends, ends, shades, zlim = c(0, 1), ylim = rev(range(ends)), axes = FALSE, xlab = "", ylab = "",
    col = grDevices::hcl.colors(64, "Blues 3", rev = TRUE), main = main, ...
  )
  graphics::abline(h = ends, v = ends, col = "white")
  named <- which(fit$sizes$nodes >= 0.05 * max(ends))
  middles <- (ends[named] + ends[named + 1]) / 2
  for (side in 1:2) {
    graphics::axis(side, middles, rownames(rates)[named], FALSE, las = 2, line = -0.7)
  }
  if (length(named) > 0) {
    graphics::text(
      rep(middles, length(named)), rep(middles, each = length(named)),
      signif(100 * rates[named, named], 2),
      col = ifelse(shades[named, named] > 0.6, "white", "black"), cex = 0.8
    )
  }
  invisible(x)
}
