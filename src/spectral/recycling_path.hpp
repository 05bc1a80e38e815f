// The α path for a wide X: block Jacobi-Davidson on a basis that is carried from each α to the next.
// Eigenvectors move smoothly with α, so those of the last few α nearly span the next ones, and a few steps
// of conjugate gradients supply the rest.
#pragma once

#include "spectral/path_solver.hpp"

namespace hetcov {

/// Returns whether every residual passed. The graph must list its factors.
bool trace_recycling_path(const LinearOperator& graph, const LeadingEigenpairs& spectrum,
                          const CovariateTerm& covariates, int k, std::span<const double> alphas,
                          const NodeGroups& groups, const EmbeddingVisitor& visit);

}  // namespace hetcov
