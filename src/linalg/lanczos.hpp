// The algebraically largest eigenpairs of a symmetric operator, repeated ones included, in bounded time.
#pragma once

#include "linalg/krylov_basis.hpp"

namespace hetcov {

/// Every iterative solver stops at ‖A·u − λ·u‖ ≤ 1e-6·|λ|, with a floor for λ near 0.
double residual_tolerance(double eigenvalue, double operator_norm);

/// The products with an operator that a search for `count` eigenpairs may take before it gives up.
int product_budget(const LinearOperator& op, int count);

/// The rank of a Gram matrix, from its descending eigenvalues.
int numerical_rank(std::span<const double> eigenvalues);

inline constexpr const char* unconverged_warning =
    "the eigensolver stopped before it converged: the leading eigenvalues lie very close together, as they "
    "do when the communities are too weak to stand out from the noise, or K is too large";

struct LeadingEigenpairs {
  /// The first `count` pairs are converged. The next value, if there is one, is right to a thousandth of its
  /// gap, or in a large network a hundredth, and usually far better. Some rougher pairs follow, which speed
  /// up later work.
  std::vector<double> values;
  KrylovBasis basis;  ///< Its vectors() belong to `values`.
  bool converged = true;
  /// If the pairs reach into the noise, a residual that is harmless in vectors built on them: what drawing
  /// one row of the matrix again would leave. Else 0.
  double slack = 0;
};

/// A pure function of the operator: the random starts have a fixed seed.
LeadingEigenpairs leading_eigenpairs(const LinearOperator& op, int count);
/// With this budget of products.
LeadingEigenpairs leading_eigenpairs(const LinearOperator& op, int count, int budget);

/// The same for a random matrix whose noise alone gives eigenvalues up to `noise`. If the matrix is large and
/// the wanted eigenvalues reach down into that noise, they crowd together, and each varies from sample to
/// sample by about noise / size^(2/3) (Tracy and Widom). The search then stops at residuals of that size.
LeadingEigenpairs leading_eigenpairs_in_noise(const LinearOperator& op, int count, double noise);

}  // namespace hetcov
