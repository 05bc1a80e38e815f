// The α path for a narrow X. An eigenvector of G + α·XXᵀ is either (λ − G)⁻¹·X·c or an eigenvector of G,
// so one space holds them for every α: G's leading eigenvectors and the block Krylov space of G from X.
// With G diagonalised there, each α is a small diagonal matrix plus an update of low rank.
#pragma once

#include "spectral/path_solver.hpp"

namespace hetcov {

/// The most vectors that join G's own: 1.8 GB at a million nodes, with their single-precision copy.
int krylov_capacity(int nodes);

bool suits_krylov_path(int nodes, int covariates, int k);

/// Returns whether every residual passed.
bool trace_krylov_path(const LinearOperator& graph, const LeadingEigenpairs& spectrum,
                       const CovariateTerm& covariates, int k, std::span<const double> alphas,
                       const NodeGroups& groups, const EmbeddingVisitor& visit);

}  // namespace hetcov
