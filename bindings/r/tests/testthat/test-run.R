quick <- list(model = list(n = 48), clustering = list(alpha_points = 3, kmeans_starts = 2))
run <- function(config, ...) hetcov_run(c(config, quick), ..., threads = 1, progress = FALSE)

test_that("a study is that of the program, and resumes", {
  writeLines(con = config <- tempfile(), '{
    "model": {"n": 48}, "clustering": {"alpha_points": 3, "kmeans_starts": 2}, "replicates": 3,
    "sweep": {"r3": [0.1, 0.30000000000000004], "covariates": ["gaussian"]},
    "methods": ["het_cov", {"method": "het", "label": "=1"}]}')
  theirs <- hetcov_run(config, progress = FALSE, replicates = TRUE)
  study <- list(
    sweep = list(r3 = c(0.1, 0.1 + 0.2), covariates = "gaussian"),
    methods = c("het_cov", "=1" = "het")
  )
  run(c(study, replicates = 2), out = path <- tempfile())
  results <- run(c(study, replicates = 3), out = path)
  expect_identical(read_hetcov(path, replicates = TRUE), theirs)
  expect_identical(unique(results$method), c("het_cov", "=1"))
  expect_identical(unique(results$r3), c(0.1, 0.1 + 0.2))
  printed <- program_table("summary", path, "--csv")
  expect_equal(results$misclustering_mean, printed$misclustering_mean)

  means <- results$misclustering_mean[results$method == "=1"]
  expect_equal(summary(results)[["=1"]], means)
  expect_output(print(results), "and the columns failed, .*ari_mean")
  calls <- drawn(plot(results, node_type = 2))
  expect_equal(calls[names(calls) == "C_plotXY"][[3]][[1]]$y, means[c(2, 4)])
  expect_s3_class(results[results$cell == 0, ], "hetcov_study")
  expect_identical(class(results[c("cell", "method")]), "data.frame")
})

test_that("any measure is drawn, in panels and with the config's titles", {
  results <- run(list(
    replicates = 4, sweep = list(r3 = c(0.1, 0.3), n = c(40, 60)),
    methods = list("het", test = function(network, seed) list(p_value = seed %% 10 / 10)),
    measures = list(list(measure = "rejection", level = 0.25)),
    titles = list(r3 = "$\\rho_3$ at \\$5", test = "Mine")
  ))
  tested <- results[results$method == "test" & results$node_type == 1, ]
  expect_equal(summary(tested, measure = "rejection")$test, tested$rejection_mean)
  calls <- drawn(plot(results[results$n == 60, ], measure = "rejection", facets = "n"))
  expect_equal(calls$C_segments[[2]], tested$rejection_low[tested$n == 60])
  expect_equal(calls$C_abline[[3]], 0.25)
  expect_identical(calls$C_title[[3]], expression(paste("", paste(rho["3"]), " at $5")))
  expect_identical(calls$C_text[[2]], expression("Mine"))
  expect_equal(sum(names(drawn(plot(results, facets = "n"))) == "C_title"), 2)
  expect_error(plot(results, measure = "power"), "there is no measure")
  expect_error(plot(results, methods = "hut"), "there is no method")
})

test_that("a search gives its boundary", {
  search <- list(vary = "r3", from = 0, to = 0.7, level = 0.2, tolerance = 0.1)
  results <- run(list(methods = "het", boundary = search))
  expect_equal(summary(results), data.frame(cell = 0L, het = results$boundary))
  expect_equal(drawn(plot(results))$C_segments[[2]], results$boundary_low)
})

test_that("any function may be the model, a method or a measure", {
  size <- 4
  two_cliques <- function(seed, extra) {
    labels <- seq_len(2 * size + extra) > size
    list(adjacency = outer(labels, labels, "==") - diag(length(labels)), labels = labels)
  }
  cut_at <- function(network, seed, at = size) Matrix::rowSums(network$adjacency) >= at
  results <- hetcov_run(progress = FALSE, threads = 1, list(
    replicates = 1, model = list(r = two_cliques, parameters = list(extra = 2)),
    methods = list(cut_at, "a/b" = list(r = cut_at, settings = list(at = 6))),
    measures = list(nodes = function(network, truth, labels) length(labels))
  ))
  expect_equal(results$method, c("cut_at", "a/b"))
  expect_equal(results$misclustering_mean, c(0, 0.4))
  expect_equal(results$nodes_mean, c(10, 10))
})

test_that("a failing function is a warning with its cause", {
  study <- list(replicates = 1, methods = list(mine = function(network, seed) stop("no luck")))
  expect_warning(expect_warning(run(study), "1 failed"), "mine failed in cell 0.*no luck")
})

test_that("a bad study is an error, and writes nothing", {
  dir.create(folder <- tempfile())
  refused <- function(cause, config, out = "study.h5") {
    expect_error(hetcov_run(config, file.path(folder, out)), cause, class = "hetcov_input_error")
  }
  refused('^modle: .*did you mean "model"', list(modle = list()))
  refused("model.n", list(model = list(n = NA)))
  refused("cannot be called", list(methods = list(mine = function(network) 1)))
  refused("needs a label", list(methods = list(function(network, seed) 1)))
  refused("cannot write in", list(methods = list(mine = function(...) 1)), "absent/study.h5")
  refused("a list or a path", 3)
  expect_equal(list.files(folder), character())
  expect_error(read_hetcov("absent.h5"), "absent.h5", class = "hetcov_input_error")
})

test_that("a study and hetcov_generate take a fit", {
  network <- hetcov_generate(list(model = "planted", n = 80, out_in = 0.1), seed = 1)
  hetcov_cluster(network, seed = 1, out = file <- tempfile(fileext = ".h5"))
  model <- list(fit = file, n = 120)
  expect_length(hetcov_generate(model)$truth, 120)
  config <- list(model = model, sweep = list(signal = c(0, 1)), methods = "bayes", replicates = 3)
  errors <- hetcov_run(config, progress = FALSE)$misclustering_mean
  expect_gt(errors[1], 0.35)
  expect_lt(errors[2], 0.05)
})
