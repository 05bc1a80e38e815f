// The one table that names the methods.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <hetcov/core/error.hpp>
#include <hetcov/methods/method.hpp>

#include "core/each.hpp"
#include "core/nearest_name.hpp"
#include "methods/bayes/bayes.hpp"
#include "methods/over_time.hpp"
#include "methods/refined/refined.hpp"
#include "methods/rivals/rivals.hpp"
#include "methods/spectral_methods.hpp"

namespace hetcov {
namespace {

template <Clustering (*Cluster)(const Problem&, const ClusteringOptions&)>
Clustering by_snapshot(const Problem& problem, const ClusteringOptions& options) {
  return cluster_snapshots(problem, options.time, [&](const Problem& own) { return Cluster(own, options); });
}

}  // namespace

std::vector<Method> builtin_methods() {
  const auto revised = [](Method method, int revision) { return method.revision = revision, method; };
  std::vector<Method> methods = {
      revised({"het_cov", "the paper's method: graph and covariates, k-means within each type",
               by_snapshot<cluster_het_cov>},
              3),
      revised({"het", "the graph alone, k-means within each type", by_snapshot<cluster_het>}, 3),
      revised({"hom_cov", "graph and covariates, types ignored", by_snapshot<cluster_hom_cov>}, 3),
      revised({"hom", "the graph alone, types ignored", by_snapshot<cluster_hom>}, 3),
      revised({"cov", "k-means on the covariates alone, within each type", by_snapshot<cluster_cov>}, 3),
      revised({"nac", "network-adjusted covariates (Hu and Wang, 2024)", by_snapshot<cluster_nac>}, 4),
      revised({"refined", "spectral starts refined under a learned blockmodel, with confidences",
               cluster_refined},
              4),
      {"bayes", "the least possible error, from the true model (simulations only)", nullptr, cluster_bayes},
      revised(
          {"casc", "covariate-assisted spectral clustering (Binkiewicz, Vogelstein and Rohe, 2017): hom_cov",
           by_snapshot<cluster_hom_cov>},
          3),
      revised({"cca", "canonical correlation of graph and covariates (Binkiewicz, Vogelstein and Rohe, 2017)",
               by_snapshot<cluster_cca>},
              2),
      revised({"adjacency_spectral", "adjacency spectral embedding (Sussman et al., 2012)",
               by_snapshot<cluster_adjacency_spectral>},
              2),
      revised({"score", "ratios of eigenvectors (Jin, 2015)", by_snapshot<cluster_score>}, 2),
      revised({"score_plus", "ratios of eigenvectors, for weak signals (Jin, Ke and Luo, 2022)",
               by_snapshot<cluster_score_plus>},
              2),
      revised({"pseudo_likelihood", "pseudo-likelihood from a spectral start (Amini et al., 2013)",
               by_snapshot<cluster_pseudo_likelihood>},
              2),
      revised({.name = "bethe_hessian",
               .description =
                   "the Bethe Hessian, which can count the communities (Saade, Krzakala and Zdeborová, 2014)",
               .cluster = by_snapshot<cluster_bethe_hessian>,
               .estimate_k = bethe_hessian_k},
              2),
  };
  for (Method& method : methods) method.ignores_node_order = true;
  // These visit nodes, or break ties, in the order given.
  methods.push_back(
      revised({"belief_propagation", "belief propagation with learned parameters (Decelle et al., 2011)",
               by_snapshot<cluster_belief_propagation>},
              2));
  methods.push_back(
      {.name = "leiden",
       .description = "modularity, with its own number of clusters (Traag, Waltman and van Eck, 2019)",
       .cluster = by_snapshot<cluster_leiden>,
       .ignores_k = true});
  return methods;
}

Method find_method(std::string_view name, const std::vector<Method>& methods) {
  const auto last = std::ranges::find(methods.rbegin(), methods.rend(), name, &Method::name);
  if (last != methods.rend()) return *last;
  const std::vector<std::string> names = each(methods, &Method::name);
  throw InputError(
      fmt::format(R"(there is no method "{}"{})", name, suggestion_or_list(name, names, "methods")));
}

}  // namespace hetcov
