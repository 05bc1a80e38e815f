// One type's Bernoulli or normal covariates. Each community has a mean in each column, and a normal column
// has one variance for all communities. Every node starts from the score of a row of zeros; its other values
// and its missing ones correct that.
#include <cmath>

#include "methods/likelihood/draws.hpp"
#include "methods/likelihood/term.hpp"

namespace hetcov {
namespace {

class ColumnTerm final : public Term {
 public:
  ColumnTerm(const ColumnData& data, int communities, std::span<const int> labels)
      : rows_(data.rows),
        normal_(data.law == Law::normal),
        communities_(communities),
        columns_(data.count()),
        sizes_(communities),
        sums_(communities, rows_.columns),
        squares_(columns_),
        precisions_(columns_, 1),
        means_(data.law, normal_ ? MeanTally{0, 1} : MeanTally{1, 2}, communities * columns_),
        scores_(rows_.columns + 1, communities) {
    for (int position = 0; position < labels.size(); ++position) add_row(position, labels[position], 1);
    for (const ColumnValue& cell : rows_.cells) {
      if (cell.column < columns_) squares_[cell.column] += cell.value * cell.value;
    }
  }

  void add_scores(const Visit& visit, Quad* scores) const override {
    for (int quad = 0; quad < scores_.quads(); ++quad) {
      Quad sum = scores_.row(rows_.columns)[quad];
      for (const ColumnValue& cell : rows_.row(visit.position))
        sum += cell.value * scores_.row(cell.column)[quad];
      scores[quad] += sum;
    }
  }

  void move(const Visit& visit, int community) override {
    add_row(visit.position, visit.community, -1);
    add_row(visit.position, community, 1);
  }

  void draw_parameters(RandomStream& random) override {
    load();
    means_.draw_means(random);
    if (normal_) draw_precisions(random);
    for (int community = 0; community < communities_; ++community) {
      double zeros = 0;
      for (int column = 0; column < columns_; ++column) {
        const Natural mean = means_.mean(entry(community, column));
        scores_.set(column, community, precisions_[column] * mean.slope);
        scores_.set(columns_ + column, community, precisions_[column] * mean.cost);
        zeros -= precisions_[column] * mean.cost;
      }
      scores_.set(rows_.columns, community, zeros);
    }
  }

  double draw_prior(RandomStream& random) override {
    load();
    double evidence = means_.draw_ties(random);
    for (int column = 0; normal_ && column < columns_; ++column) {
      evidence +=
          (observed(column) * std::log(precisions_[column]) - precisions_[column] * squares_[column]) / 2;
    }
    return evidence;
  }

 private:
  int entry(int community, int column) const { return community * columns_ + column; }
  double observed(int community, int column) const {
    return sizes_[community] - sums_(community, columns_ + column);
  }
  double observed(int column) const {
    double count = 0;
    for (int community = 0; community < communities_; ++community) count += observed(community, column);
    return count;
  }

  void add_row(int position, int community, double sign) {
    sizes_[community] += sign;
    for (const ColumnValue& cell : rows_.row(position)) sums_(community, cell.column) += sign * cell.value;
  }

  void load() {
    for (int community = 0; community < communities_; ++community) {
      for (int column = 0; column < columns_; ++column) {
        means_.data(entry(community, column)) = {precisions_[column] * sums_(community, column),
                                                 precisions_[column] * observed(community, column)};
      }
    }
  }

  void draw_precisions(RandomStream& random) {
    for (int column = 0; column < columns_; ++column) {
      double residual = squares_[column];
      for (int community = 0; community < communities_; ++community) {
        const double mean = means_.mean(entry(community, column)).slope;
        residual += mean * (mean * observed(community, column) - 2 * sums_(community, column));
      }
      precisions_[column] = draw_precision(observed(column), residual, random);
    }
  }

  const CellRows& rows_;
  bool normal_;
  int communities_;
  int columns_;
  std::vector<double> sizes_;
  Matrix sums_;  ///< Communities × the columns of `rows_`.
  std::vector<double> squares_, precisions_;
  TiedMeans means_;
  ScoreTable scores_;  ///< For each column of `rows_`, and last for a row of zeros.
};

}  // namespace

std::unique_ptr<Term> column_term(const ColumnData& data, int communities, std::span<const int> labels) {
  return std::make_unique<ColumnTerm>(data, communities, labels);
}

}  // namespace hetcov
