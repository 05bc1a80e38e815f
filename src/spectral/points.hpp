// Rows of an embedding in single precision, laid out for k-means: in strips of 64 points, each stored one
// coordinate after another, so that a vector instruction works on one coordinate of many points.
#pragma once

#include "linalg/columns.hpp"

namespace hetcov {

/// A handle: copies share their values. Points at the origin fill the last strip.
class Points {
 public:
  static constexpr int strip_size = 64;

  Points(int count, int dimensions, Fill fill = Fill::zeros)
      : count_(count),
        dimensions_(dimensions),
        values_(aligned_array<float>(round_up<std::size_t>(count, strip_size) * dimensions, fill)) {}

  int count() const { return count_; }
  int dimensions() const { return dimensions_; }
  int strips() const { return (count_ + strip_size - 1) / strip_size; }
  float* strip(int index) const { return values_.get() + std::size_t{strip_size} * dimensions_ * index; }
  float& operator()(int point, int dimension) const {
    return strip(point / strip_size)[dimension * strip_size + point % strip_size];
  }

 private:
  int count_;
  int dimensions_;
  std::shared_ptr<float> values_;
};

/// The given rows of the columns.
Points gather_points(ColumnSpan columns, std::span<const int> rows);

/// Coordinate j of a new point is the old point's product with row j of the weights.
Points transform_points(const Points& points, const float* weights, int rows);

/// Scales each point to length 1. One no longer than `negligible` goes to the origin.
void normalise_points(const Points& points, float negligible);

}  // namespace hetcov
