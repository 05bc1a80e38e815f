// Each kernel against a plain loop, at awkward sizes and under every instruction set.
#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>

#include "core/instruction_set.hpp"
#include "core/random.hpp"
#include "linalg/bit_matrix.hpp"
#include "linalg/lanczos.hpp"
#include "linalg/rough_solver.hpp"
#include "linalg/small_dense.hpp"
#include "linalg/sparse_product.hpp"
#include "linalg/tiled_matrix.hpp"
#include "support/seeded.hpp"

using namespace hetcov;

namespace {

Columns random_columns(int size, int count, RandomStream& random) {
  Columns columns;
  while (std::ssize(columns) < count) columns.push_back(random_vector(size, random));
  return columns;
}

SparseMatrix random_sparse(int rows, int cols, int stride, bool weighted, RandomStream& random) {
  SparseMatrix matrix;
  matrix.cols = cols;
  while (matrix.rows() < rows) {
    for (int col = random.below(stride); col < cols; col += 1 + random.below(stride)) {
      matrix.indices.push_back(col);
      if (weighted) matrix.values.push_back(random.normal());
    }
    matrix.offsets.push_back(std::ssize(matrix.indices));
  }
  return matrix;
}

// The largest error of y as diag(left)·matrix·diag(right)·x.
double product_error(const SparseMatrix& matrix, const Vector& left, const Vector& right, const Vector& x,
                     const Vector& y) {
  double worst = 0;
  for (int row = 0; row < matrix.rows(); ++row) {
    double sum = 0;
    for (auto entry = matrix.offsets[row]; entry < matrix.offsets[row + 1]; ++entry) {
      sum += matrix.value(entry) * right[matrix.indices[entry]] * x[matrix.indices[entry]];
    }
    worst = std::max(worst, std::abs(left[row] * sum - y[row]));
  }
  return worst;
}

// The largest entry of A·v − λ·v and of VVᵀ − I.
double eigenpair_error(const Matrix& A, const SmallEigenpairs& pairs) {
  double worst = 0;
  for (int j = 0; j < pairs.vectors.rows(); ++j) {
    for (int i = 0; i < A.rows(); ++i) {
      double residual = -pairs.values[j] * pairs.vectors(j, i), overlap = i == j ? -1 : 0;
      for (int l = 0; l < A.rows(); ++l) {
        residual += A(i, l) * pairs.vectors(j, l);
        if (i <= j) overlap += pairs.vectors(i, l) * pairs.vectors(j, l);
      }
      worst = std::max({worst, std::abs(residual), std::abs(overlap)});
    }
  }
  return worst;
}

// The property returns whether it holds.
bool holds_everywhere(const std::string& name, const std::function<bool(RandomStream&)>& property) {
  return testing::holds_for_seeds(name, [&](std::uint64_t seed) {
    std::string fault;
    for_each_instruction_set([&] {
      RandomStream random(seed, "test");
      if (!property(random)) fault = "fails under " + instruction_set();
    });
    return fault;
  });
}

}  // namespace

TEST_CASE("sparse products") {
  CHECK(holds_everywhere("indices", [](RandomStream& random) {
    const bool far = random.below(10) == 0;
    const int rows = 1 + random.below(far ? 2500 : 40), cols = far ? 40'000 : 1 + random.below(40);
    const SparseMatrix matrix =
        random_sparse(rows, cols, far ? 20'000 : 1 + random.below(30), random.below(2) == 0, random);
    const Vector left = random_vector(rows, random), right = random_vector(cols, random);
    const Columns block = random_columns(cols, 1 + random.below(11), random);
    const Columns products = sparse_product({{&matrix, left.data()}}, block, right.data());
    bool close = transpose(transpose(matrix)) == matrix;
    for (std::size_t j = 0; j < block.size(); ++j)
      close = close && product_error(matrix, left, right, block[j], products[j]) < 1e-12;
    return close;
  }));
}

// The largest error over a block of products with the matrix, which `packed` holds.
template <class Packed>
double packed_error(const SparseMatrix& matrix, const Packed& packed, int count, RandomStream& random) {
  const Columns scales = random_columns(matrix.rows(), 2, random);
  const Columns block = random_columns(matrix.rows(), count, random);
  Columns products;
  for (const Vector& x : block) products.push_back(copy_of(x));
  packed.multiply(scales[0], &scales[1], products);
  double error = 0;
  for (int j = 0; j < count; ++j)
    error = std::max(error, product_error(matrix, scales[0], scales[1], block[j], products[j]));
  return error;
}

TEST_CASE("bit products, under every instruction set") {
  RandomStream random(1, "test");
  for (const int size : {1, 3, 8, 63, 64, 65, 127, 250, 257}) {
    const SparseMatrix matrix = random_sparse(size, size, std::min(size, 4), false, random);
    for_each_instruction_set([&] {
      for (const int count : {1, 2, 4, 5})
        CHECK(packed_error(matrix, BitMatrix(matrix), count, random) < 1e-12);
    });
  }
}

TEST_CASE("tiled products, under every instruction set") {
  RandomStream random(1, "test");
  for (const int size : {1, 2049, 70'001}) {
    const SparseMatrix matrix = random_sparse(size, size, 1 + size / 2, false, random);
    const TiledMatrix tiles(transpose(matrix));
    for_each_instruction_set([&] {
      for (const int count : {3, 5}) CHECK(packed_error(matrix, tiles, count, random) < 1e-12);
    });
  }
}

TEST_CASE("an extended basis is orthonormal, drops what it has, and gives the block's coordinates") {
  CHECK(holds_everywhere("extend_orthonormal", [](RandomStream& random) {
    const int size = 1 + random.below(random.below(10) == 0 ? 5000 : 30);
    const int first = random.below(10), second = 1 + random.below(9);
    Columns basis;
    extend_orthonormal(basis, random_columns(size, first, random));
    Columns block = random_columns(size, second, random), copies;
    block.push_back(block[0]);
    for (const Vector& x : block) copies.push_back(copy_of(x));
    const Matrix coordinates = extend_orthonormal(basis, copies);
    double worst = 0;
    for (int row = 0; row < size; ++row) {
      for (int j = 0; j <= second; ++j) {
        double rest = block[j][row];
        for (int i = 0; i < std::ssize(basis); ++i) rest -= coordinates(j, i) * basis[i][row];
        worst = std::max(worst, std::abs(rest));
      }
    }
    for (const Vector& x : basis) {
      for (const Vector& y : basis) {
        double overlap = &x == &y ? -1 : 0;
        for (int row = 0; row < size; ++row) overlap += x[row] * y[row];
        worst = std::max(worst, std::abs(overlap));
      }
    }
    return worst < 1e-12 && std::ssize(basis) == std::min(size, first + second);
  }));
}

// diag(scale)·XXᵀ·diag(scale).
LinearOperator gram_operator(const SparseMatrix& X, const SparseMatrix& transposed, const Vector& scale) {
  const SparseFactor first{&transposed}, last{&X, scale.data()};
  return {X.rows(),
          0,
          [=](ColumnSpan block) { return sparse_product({first, last}, block, scale.data()); },
          {first, last},
          scale.data()};
}

TEST_CASE("solves in single precision repeat those in double, at any scale") {
  CHECK(holds_everywhere("RoughSolver", [](RandomStream& random) {
    const int size = 12 + random.below(random.below(20) == 0 ? 4500 : 40);
    const SparseMatrix X = random_sparse(size, 3 + random.below(9), 3, false, random), Xt = transpose(X);
    const SparseMatrix Y = random_sparse(size, 1 + random.below(30), 1 + random.below(9), true, random),
                       Yt = transpose(Y);
    const Vector scale = random_vector(size, random);
    scale_and_add(0, scale, std::pow(1e22, random.below(3) - 1.0), scale);
    const LinearOperator G = gram_operator(X, Xt, scale), B = gram_operator(Y, Yt, scale);
    const double unit = leading_eigenpairs(G, 1).values[0] + leading_eigenpairs(B, 1).values[0] + 1e-80;

    const int count = 1 + random.below(10), deflated = random.below(4);
    const bool shared = random.below(2) == 0;
    std::vector<Columns> bases(count);
    std::vector<ShiftedSolve> rough, exact;
    std::vector<double> alphas;
    for (int j = 0; j < count; ++j) {
      extend_orthonormal(bases[j], random_columns(size, deflated, random));
      alphas.push_back(random.uniform());
      rough.push_back(
          {bases[shared ? 0 : j], j % 4 == 3 ? -unit : 1.2 * unit, random_vector(size, random), 1e-5});
      exact.emplace_back(rough.back()).residual = copy_of(rough.back().residual);
    }
    RoughSolver(G, B).solve(rough, alphas, std::vector(count, unit), 100);
    solve_shifted(
        [&](ColumnSpan block, std::span<const std::size_t> which) {
          Columns sums = G.apply(block);
          const Columns terms = B.apply(block);
          for (std::size_t j = 0; j < sums.size(); ++j) scale_and_add(alphas[which[j]], terms[j], 1, sums[j]);
          return sums;
        },
        exact, 100);
    bool close = true;
    for (int j = 0; j < count; ++j) {
      const auto outcome =
          j % 4 == 3 ? ShiftedSolve::Outcome::eigenvalue_above : ShiftedSolve::Outcome::solved;
      const Vector &found = rough[j].solution, &wanted = exact[j].solution;
      scale_and_add(-1, wanted, j % 4 == 3 ? unit : 1, found);
      close = close && rough[j].outcome == outcome && exact[j].outcome == outcome &&
              dot(found, found) < 1e-8 * dot(wanted, wanted);
    }
    return close;
  }));
}

TEST_CASE("small eigenproblems, with repeated values and decoupled rows") {
  CHECK(holds_everywhere("diagonalise and low_rank_updates", [](RandomStream& random) {
    const int size = 1 + random.below(35), count = 1 + random.below(std::min(size, 7));
    std::vector<double> d(size);
    for (double& value : d) value = random.below(2) == 0 ? random.below(3) : random.normal();
    std::ranges::sort(d, std::greater<>());
    Matrix Z(1 + random.below(4), size);
    std::generate_n(Z.data(), Z.rows() * size, [&] { return random.below(3) == 0 ? 0 : random.normal(); });
    const std::vector<double> alphas = {0, 1e-6, 0.01, 0.012, 1};
    const auto path = low_rank_updates(d, Z, alphas, count);
    bool right = true;
    for (std::size_t at = 0; at < alphas.size(); ++at) {
      Matrix A = multiply(transpose(Z), Z);
      for (int entry = 0; entry < size * size; ++entry) A.data()[entry] *= alphas[at];
      for (int i = 0; i < size; ++i) A(i, i) += d[i];
      const SmallEigenpairs all = diagonalise(A);
      SmallEigenpairs leading{{path.values.begin() + at * count, path.values.end()}, Matrix(count, size)};
      std::copy_n(path.vectors.data() + at * count * size, count * size, leading.vectors.data());
      right = right && eigenpair_error(A, all) < 1e-12 &&
              std::ranges::is_sorted(all.values, std::greater<>()) && eigenpair_error(A, leading) < 1e-8;
      for (int j = 0; j < count; ++j) right = right && std::abs(leading.values[j] - all.values[j]) < 1e-8;
    }
    return right;
  }));
}
