#include "methods/refined.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "methods/likelihood/search.hpp"
#include "methods/likelihood/starts.hpp"
#include "methods/spectral_methods.hpp"

namespace hetcov {
namespace {

/// Whether the fit is no better supported than having no communities, and nearly half as bad as guessing.
bool is_diffuse(const Fit& fit, const Problem& problem) {
  double guessing = 0;
  for (const int type : problem.network().types) guessing += 1 - 1.0 / problem.communities()[type];
  return fit.log_evidence < 0 && fit.marginals.doubt() > 0.45 * guessing / problem.network().node_count();
}

// A diffuse posterior mostly follows chance patterns, since its prior allows communities that do not differ.
// k-means on the covariates assumes that they do differ, and is then right more often. It is taken unless the
// posterior expects it to lose more than a few standard errors.
void fall_back_on_covariates(const Fit& fit, const Problem& problem, const ClusteringOptions& options,
                             Clustering& clustering) {
  std::string warning =
      "the data give no clear evidence of this many communities (weak signal, or too large a K)";
  const Network& network = problem.network();
  if (!network.covariates.columns.empty()) {
    Labels labels = fit.marginals.matched(cluster_cov(problem, options).labels);
    if (fit.marginals.doubt(labels) < fit.marginals.doubt() + 3 / std::sqrt(network.node_count())) {
      clustering.labels = std::move(labels);
      warning += ", so the clusters are those of the covariates alone";
    }
  }
  clustering.warnings.push_back(warning);
}

void warn_of_empty_communities(const Observations& observations, const Problem& problem,
                               Clustering& clustering) {
  for (int type = 0; type < observations.type_count(); ++type) {
    std::vector<bool> used(problem.communities()[type]);
    for (const int node : observations.nodes[type]) used[clustering.labels[node]] = true;
    if (const auto count = std::count(used.begin(), used.end(), true); count < used.size()) {
      clustering.warnings.push_back(
          fmt::format("type {} has {} clusters in place of {}: no node is likeliest to be in the others, so "
                      "K may be too large",
                      type + 1, count, used.size()));
    }
  }
}

}  // namespace

Clustering cluster_refined(const Problem& problem, const ClusteringOptions& options) {
  AlphaPath path = spectral_starts(problem, options, Effort::full);
  const Observations observations(problem.network());
  const Fit fit = fit_blockmodel(observations, problem.communities(), std::move(path.partitions),
                                 Effort::full, problem.seed());

  Clustering clustering = std::move(path.best);
  clustering.warnings.clear();  // They are about one start, and say nothing of the result.
  clustering.labels = fit.marginals.labels();
  if (is_diffuse(fit, problem)) fall_back_on_covariates(fit, problem, options, clustering);
  warn_of_empty_communities(observations, problem, clustering);
  clustering.confidence = fit.marginals.confidence(clustering.labels);
  return clustering;
}

}  // namespace hetcov
