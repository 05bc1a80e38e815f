// Products of a sparse matrix with a block of vectors.
#pragma once

#include <initializer_list>

#include "core/sparse.hpp"
#include "linalg/columns.hpp"

namespace hetcov {

/// Scales the block by diag(scale), if given, then applies the factors in the order given. The vectors are
/// interleaved meanwhile, so that one pass over a matrix and one cache line per entry serve up to eight.
Columns sparse_product(std::initializer_list<SparseFactor> factors, ColumnSpan block,
                       const double* scale = nullptr);

}  // namespace hetcov
