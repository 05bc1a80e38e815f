#include "methods/footprint.hpp"

#include <algorithm>

#include "model/calibrated.hpp"
#include "spectral/krylov_path.hpp"

namespace hetcov {

double peak_bytes(const Blockmodel& model, const ClusteringOptions& options) {
  const double n = model.node_count();
  const double k = model.P.rows();
  const double covariates = model.M.cols() + model.noise_covariates + 1.0 * model.columns.size();
  const double graph =
      (model.weights.empty() ? 10 : 40) * n * model.mean_degree() + 40 * n * words_per_node(model);
  // The basis is largest where the signal is faint; it then has about 150 to 800 vectors, and a copy in
  // floats.
  const double basis = 12 * n * (k + 8 + std::min<double>(n, krylov_capacity(model.node_count())));
  const double vectors = basis + 8 * n * (4 * k + 5 * covariates);
  const double dense = options.solver == Solver::dense ? 4 * 8 * n * n : 0;
  // Each layer is held as it was drawn, summed, cut into snapshots and pooled.
  const double layers = model.is_plain() ? 0 : model.snapshots * (8 * graph + n * (400 + 40 * covariates));
  return 4e6 + graph + vectors + dense + layers;
}

}  // namespace hetcov
