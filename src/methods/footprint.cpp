#include "methods/footprint.hpp"

namespace hetcov {

double peak_bytes(const Blockmodel& model, const ClusteringOptions& options) {
  const double n = model.node_count();
  const double k = model.P.rows();
  const double covariates = model.M.cols() + model.noise_covariates;
  const double graph = 8 * n * model.mean_degree();
  const double vectors = 8 * n * (100 + 12 * k + 3 * covariates);
  const double dense = options.solver == Solver::dense ? 4 * 8 * n * n : 0;
  return 4e6 + graph + vectors + dense;
}

}  // namespace hetcov
