#include "linalg/krylov_basis.hpp"

#include <algorithm>
#include <cmath>

namespace hetcov {

Matrix KrylovBasis::add(Columns directions) {
  return extend_orthonormal(basis_, std::move(directions));
}

void KrylovBasis::expand(const LinearOperator& op) {
  const std::size_t first = products_.size();
  Matrix coordinates =
      extend_orthonormal(basis_, op.apply(ColumnSpan(basis_).subspan(first)), scale_, recent_);
  for (int j = 0; j < coordinates.rows(); ++j) {
    products_.emplace_back(&coordinates(j, 0), &coordinates(j, 0) + basis_.size());
    scale_ = std::max(scale_, std::sqrt(squared_row_norm(coordinates, j)));
  }
  recent_ = first;
}

RitzPairs KrylovBasis::ritz_pairs() const {
  Matrix projected(size(), size());
  Matrix coupling(size(), frontier_size());
  for (int j = 0; j < size(); ++j) {
    for (int i = j; i < std::ssize(products_[j]); ++i) {
      if (i < size()) {
        projected(i, j) = projected(j, i) = products_[j][i];
      } else {
        coupling(j, i - size()) = products_[j][i];
      }
    }
  }
  RitzPairs ritz{diagonalise(projected), {}};
  ritz.coupling = multiply(ritz.vectors, coupling);
  return ritz;
}

void KrylovBasis::compress(const RitzPairs& ritz, int keep) {
  keep = std::min(keep, size());
  Columns kept = combinations(ritz.vectors, keep, vectors());
  kept.insert(kept.end(), basis_.begin() + size(), basis_.end());
  basis_ = std::move(kept);
  products_.assign(keep, std::vector<double>(basis_.size()));
  for (int j = 0; j < keep; ++j) {
    products_[j][j] = ritz.values[j];
    for (int f = 0; f < ritz.coupling.cols(); ++f) products_[j][keep + f] = ritz.coupling(j, f);
  }
  recent_ = 0;
}

}  // namespace hetcov
