// An orthonormal basis [Q F] with G·Q = Q·T + F·C. The operator G has been applied to Q, and not yet to the
// frontier F. Directions may join the frontier at any time, and the relation gives every residual exactly
// without another product. With one direction this is Lanczos's method; with several, its block form.
#pragma once

#include "linalg/columns.hpp"
#include "linalg/small_dense.hpp"

namespace hetcov {

struct RitzPairs : SmallEigenpairs {
  Matrix coupling;  ///< Row j is the residual of pair j, in the coordinates of the frontier.
};

class KrylovBasis {
 public:
  /// Consumes the directions, and returns their coordinates in the basis.
  Matrix add(Columns directions);

  /// Applies the operator to the frontier, which joins Q.
  void expand(const LinearOperator& op);

  RitzPairs ritz_pairs() const;

  /// Replaces Q by its leading Ritz vectors: a thick restart.
  void compress(const RitzPairs& ritz, int keep);

  ColumnSpan vectors() const { return ColumnSpan(basis_).first(products_.size()); }
  int size() const { return static_cast<int>(products_.size()); }
  int frontier_size() const { return static_cast<int>(basis_.size()) - size(); }
  /// A lower estimate of the operator's norm.
  double scale() const { return scale_; }

 private:
  Columns basis_;
  std::vector<std::vector<double>> products_;  ///< The coordinates of G·q, less trailing zeros.
  std::size_t recent_ = 0;                     ///< G·F has no component along the vectors before this one.
  double scale_ = 0;
};

}  // namespace hetcov
