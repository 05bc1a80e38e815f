rates <- rbind(c(0.4, 0.04), c(0.04, 0.25))
network <- hetcov_generate(list(n = 120, shares = list(c(1, 1)), P = rates, M = rbind(0.9, 0.2)), 1)
edges <- network$edges
nodes <- network$nodes[c("id", "x1")]
fit <- hetcov_cluster(edges, 2, covariates = nodes, seed = 1)
pairs <- data.frame(source = c(1, 1, 119), target = c(2, 120, 120))

test_that("known labels name the clusters, and a wrong one is doubted", {
  classes <- factor(replace(c("hawk", "dove")[network$truth], 11, "dove"))
  known <- replace(classes, 1:120 %% 10 != 1, NA)
  told <- hetcov_cluster(edges, covariates = nodes, known = known, seed = 1)
  expect_identical(told$cluster, classes)
  expect_identical(is.na(told$plausibility), is.na(known))
  expect_equal(summary(told)$doubtful$id, 11)
  expect_output(print(summary(told)), "log evidence.*least plausible.*dove")
  expect_equal(colnames(predict(told, membership = TRUE)), c("hawk", "dove"))
  expect_equal(rownames(coef(told)$P), c("hawk", "dove"))
  by_name <- hetcov_cluster(edges, covariates = cbind(nodes, known), known = "known", seed = 1)
  expect_identical(by_name[], told[])
})

test_that("coef gives the parameters, with rows for the sources", {
  expect_lt(max(abs(coef(fit)$P - rates)), 0.03)
  expect_true(with(coef(fit), all(rate_low < rate & rate < rate_high)))
  expect_lt(max(abs(coef(fit)$variables[[1]]$means - rbind(0.9, 0.2))), 0.12)
  lopsided <- rbind(c(0.3, 0.3), c(0.01, 0.3))
  model <- list(n = 100, shares = list(c(1, 1)), P = lopsided, directed = TRUE)
  words <- diag(2)[rep(1:2, each = 50), c(1, 1, 2)]
  directed <- hetcov_cluster(hetcov_generate(model, 1), features = words, seed = 1)
  expect_lt(max(abs(coef(directed)$P - lopsided)), 0.03)
  expect_equal(round(coef(directed)$words), words[c(1, 100), ], ignore_attr = TRUE)
  expect_equal(dim(coef(hetcov_cluster(simulate(directed, seed = 1), seed = 1))$words), c(2, 3))
})

test_that("predictions are those of the program, in whatever order the rows now are", {
  hetcov_save(fit, path <- tempfile(fileext = ".h5"))
  expected <- program_table("predict", path, "--pairs", csv_file(pairs))$probability
  expect_equal(predict(fit, pairs = pairs), expected, tolerance = 1e-4)
  expect_equal(predict(fit, pairs = unname(as.matrix(pairs))), expected, tolerance = 1e-4)
  fit$id <- rev(fit$id)
  expect_equal(predict(fit, top = 4), program_table("predict", path, "--top", 4), tolerance = 1e-4)
  shares <- predict(fit, membership = TRUE)
  expect_equal(unname(apply(shares, 1, max)), predict(fit)$confidence, tolerance = 1e-5)
})

test_that("new nodes are placed", {
  new <- c(6, 101)
  has_new <- edges$source %in% new | edges$target %in% new
  old <- hetcov_cluster(edges[!has_new, ], 2, covariates = nodes[-new, ], seed = 1)
  placed <- predict(old, edges[has_new, ], covariates = nodes[new, ])
  expect_equal(placed[c("id", "cluster")], data.frame(id = new, cluster = 1:2))
  shares <- predict(old, edges, covariates = nodes, membership = TRUE)
  expect_equal(apply(shares, 1, max), stats::setNames(placed$confidence, new))
})

test_that("one new node may have its type by its id", {
  typed <- hetcov_cluster(cliques, 1, types = c("a", "b")[halves], seed = 1)
  placed <- predict(typed, data.frame(source = 7:9, target = 13), types = c("13" = "b"))
  expect_equal(placed[c("id", "type")], data.frame(id = "13", type = "b"))
})

test_that("a fit is sampled and checked", {
  several <- simulate(fit, 2, seed = 3)
  expect_identical(several[[1]], simulate(fit, seed = 3))
  expect_false(identical(several[[1]]$edges, several[[2]]$edges))
  expect_equal(nrow(several[[2]]$edges), nrow(edges), tolerance = 0.1)
  check <- hetcov_check(fit, seed = 1, out = path <- tempfile(fileext = ".h5"))
  roots <- sqrt(table(as.matrix(edges)))
  spread <- sqrt(mean((roots - mean(roots))^2)) / mean(roots)
  expect_equal(check$observed[check$statistic == "degrees"], spread)
  expect_identical(hetcov_check(hetcov_load(path), seed = 1), check)
})

test_that("the model outlasts a file, saveRDS and a worker", {
  hetcov_save(fit, path <- tempfile(fileext = ".h5"))
  saveRDS(fit, rds <- tempfile())
  worked <- parallel::mccollect(parallel::mcparallel(fit))[[1]]
  for (other in list(hetcov_load(path), readRDS(rds), worked)) {
    expect_identical(predict(other, pairs = pairs), predict(fit, pairs = pairs))
    expect_identical(summary(other)[c("seed", "sizes")], summary(fit)[c("seed", "sizes")])
  }
  expect_identical(readRDS(rds), fit)
  saveRDS(fit, rds, version = 2)
  expect_identical(summary(readRDS(rds)), summary(fit))
  expect_error(coef(readRDS(rds)), "hetcov_save.*hetcov_load", class = "hetcov_input_error")
})

test_that("bad questions are refused", {
  refused <- function(call, cause) expect_error(call, cause, class = "hetcov_input_error")
  refused(coef(hetcov_cluster(cliques, 2, method = "het")), "no model")
  refused(predict(fit, pairs = cbind(1, "nobody")), "nobody")
  refused(predict(fit, pairs = 1:2), "two columns")
  refused(predict(fit, pairs = pairs, top = 3), "only one")
  refused(predict(fit, new_data = edges), "new_data")
  refused(simulate(fit, 1.5), "nsim")
  refused(hetcov_check(head(fit)), "whole value")
  refused(hetcov_save(fit, tempfile(fileext = ".rds")), "must end in .h5")
})
