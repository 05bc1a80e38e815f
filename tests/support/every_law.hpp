// A model with every law that a fit can find.
#pragma once

#include <hetcov/model/blockmodel.hpp>

namespace hetcov {

inline Matrix matrix_of(const std::vector<std::vector<double>>& rows) {
  Matrix matrix(static_cast<int>(rows.size()), static_cast<int>(rows.front().size()));
  for (int row = 0; row < matrix.rows(); ++row) {
    for (int col = 0; col < matrix.cols(); ++col) matrix(row, col) = rows[row][col];
  }
  return matrix;
}

/// Two types of two communities. The second type has a law for the last two of the six columns alone.
inline Blockmodel model_with_every_law(const std::vector<std::vector<int>>& sizes) {
  using Column = CovariateColumn::Kind;
  using Kind = VariableLaw::Kind;
  Blockmodel model{
      sizes, matrix_of({{0.5, 0.2, 0.4, 0.1}, {0.2, 0.4, 0.2, 0.3}, {0.4, 0.2, 0, 0}, {0.1, 0.3, 0, 0}}),
      Matrix(4, 0)};
  const auto law = [](std::vector<double> values, std::vector<double> shares) {
    return DegreeLaw{
        .kind = DegreeLaw::Kind::values, .values = std::move(values), .shares = std::move(shares)};
  };
  model.block_degrees = {law({1.7, 0.6}, {1, 2}), law({0.8, 1.3}, {0.5, 0.5}), law({1.1}, {1}),
                         law({0.4, 1.5}, {1, 1})};
  model.weights = {
      {matrix_of({{1, 0.5, 0, 0.3}, {0.5, 0.2, 0.6, -0.2}, {0, 0.6, 0, 0}, {0.3, -0.2, 0, 0}}), 0.9}};
  model.columns = {{Column::dummy, 0},      {Column::dummy, 0},  {Column::dummy, 0},
                   {Column::continuous, 1}, {Column::binary, 2}, {Column::continuous, 3}};
  model.variables = {{Kind::categorical, 0, 0, matrix_of({{0.5, 0.3, 0.2}, {0.2, 0.3, 0.5}}), 1, 0.2, {}, {}},
                     {Kind::normal, 0, 3, matrix_of({{-0.3}, {0.4}}), 0.8, 0.25, {1, 2, 10}, {-0.5, 0, 0.5}},
                     {Kind::two_valued, 1, 4, matrix_of({{0.3}, {0.6}}), 1, 0.1, {0, 1}, {}},
                     {Kind::two_valued, 1, 5, matrix_of({{0.1}, {0.9}}), 1, 0, {7, 7}, {}}};
  model.words = matrix_of({{0.5, 0.02, 0}, {0.3, 0.03, 0}, {0.2, 0.4, 1}, {0.4, 0.3, 1}});
  return model;
}

}  // namespace hetcov
