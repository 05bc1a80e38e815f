#include "methods/alpha_path.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <mutex>
#include <tuple>

#include "methods/grouping.hpp"
#include "methods/shared_work.hpp"
#include "spectral/alpha_grid.hpp"

namespace hetcov {
namespace {

std::unique_ptr<PathSolver> make_solver(const Problem& problem, const ClusteringOptions& options,
                                        const CovariateTerm& covariates, int k) {
  const SparseMatrix& adjacency = problem.network().adjacency;
  if (options.solver == Solver::dense) return dense_solver(adjacency, options, covariates, k);

  SharedWork& shared = problem.shared_work();
  const std::string key =
      fmt::format("graph term {} {}", static_cast<int>(options.graph_operator), options.tau.value_or(-1));
  const auto& graph = shared.get(key, [&] { return graph_term(adjacency, options); });
  if (options.solver == Solver::spectra) return spectra_solver(graph, covariates, k);

  const auto& spectrum = shared.get(fmt::format("{} eigenpairs of {}", k, key), [&] {
    return leading_eigenpairs_in_noise(graph, k, graph_noise(adjacency, options));
  });
  return tuned_solver(graph, spectrum, covariates, k);
}

std::vector<double> alphas_to_try(PathSolver& solver, const ClusteringOptions& options, bool has_covariates,
                                  int k) {
  if (has_covariates && options.alpha.value_or(0) > 0) return {*options.alpha};
  const std::vector<double> graph = solver.graph_eigenvalues();
  if (has_covariates && !options.alpha)
    return alpha_grid(graph, solver.covariate_eigenvalues(), k, options, solver.warnings);
  if (has_zero_gap(graph, k)) solver.warnings.push_back(zero_gap_warning(k));
  return {0};
}

// Φ sums over k clusters. Where the rows collapse onto fewer points, as one side of a bipartite graph does at
// large α, it is zero for no good reason, so such an α comes last.
auto merit(const Grouping::Result& result, int index) {
  return std::tuple(std::ranges::fold_left(result.empty_clusters, 0, std::plus()), result.phi, index);
}

}  // namespace

AlphaPath cluster_along_alpha(const Problem& problem, const ClusteringOptions& options,
                              Information information, bool keep_partitions) {
  const Grouping grouping(problem, options, information.types);
  const int k = grouping.total_clusters();
  const Network& network = problem.network();
  const std::string key =
      information.covariates ? fmt::format("X {}", static_cast<int>(options.covariate_scaling)) : "no X";
  const auto& covariates = problem.shared_work().get(key, [&] {
    return CovariateTerm(information.covariates
                             ? covariate_matrix(network, options.covariate_scaling)
                             : SparseMatrix{0, std::vector<std::int64_t>(network.node_count() + 1), {}, {}});
  });
  const auto solver = make_solver(problem, options, covariates, k);
  std::vector<double> alphas = alphas_to_try(*solver, options, covariates.width() > 0, k);

  std::vector<double> phi(alphas.size());
  std::vector<Labels> partitions(keep_partitions ? alphas.size() : 0);
  Grouping::Result best;
  int best_index = -1;
  std::mutex mutex;
  solver->trace(alphas, grouping.nodes(), [&](int index, Embedding embedding) {
    if (options.normalize_rows) normalise_rows(embedding.groups);
    Grouping::Result result = grouping.cluster(std::move(embedding.groups));
    phi[index] = result.phi;
    if (keep_partitions) partitions[index] = result.labels;
    const std::lock_guard lock(mutex);
    if (best_index < 0 || merit(result, index) < merit(best, best_index)) {
      best = std::move(result);
      best_index = index;
    }
  });

  Clustering clustering = grouping.describe(best);
  clustering.warnings.insert(clustering.warnings.begin(), solver->warnings.begin(), solver->warnings.end());
  if (information.covariates) {
    clustering.alpha = alphas[best_index];
    clustering.alpha_grid = std::move(alphas);
    clustering.phi = std::move(phi);
  }
  return {std::move(clustering), std::move(partitions)};
}

}  // namespace hetcov
