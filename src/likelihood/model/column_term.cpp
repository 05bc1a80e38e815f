// One type's Bernoulli or normal covariates. Each community has a mean in each column, and a normal column
// has one variance for all communities. Means that scatter are integrated out: a node is scored on the values
// of the other nodes, or with many columns its own would hold it where it is.
#include <algorithm>
#include <cmath>

#include "likelihood/model/column_means.hpp"
#include "likelihood/model/term.hpp"

namespace hetcov {
namespace {

class ColumnTerm final : public Term {
 public:
  ColumnTerm(const ColumnData& data, int communities, std::span<const int> labels, bool planted)
      : data_(data),
        normal_(data.law == Law::normal),
        communities_(communities),
        tallies_(static_cast<std::size_t>(data.count) * communities),
        totals_(data.count),
        squares_(data.count),
        precisions_(data.count, 1),
        means_(data.law, data.count, communities, planted),
        sums_(data.count, communities),
        counts_(sums_),
        slopes_(sums_),
        costs_(sums_) {
    for (int position = 0; position < labels.size(); ++position) {
      add_row(position, labels[position], 1);
      for (int column = 0; column < data.count; ++column) {
        if (const double value = data.row(position)[column]; !std::isnan(value))
          totals_[column] = totals_[column] + MeanTally{value, 1}, squares_[column] += value * value;
      }
    }
    for (int column = 0; column < data.count && !normal_; ++column) {
      const auto [ones, count] = totals_[column];
      means_.as_noise(column) = ones * std::log(ones / count) + (count - ones) * std::log1p(-ones / count);
    }
  }

  void add_scores(const Visit& visit, Quad* scores) override {
    const float* values = data_.row(visit.position).data();
    for (int quad = 0; quad < sums_.quads(); ++quad) {
      Quad sum{}, own{};
      if (visit.community / 4 == quad) own[visit.community % 4] = 1;
      for (const Column& column : informative_) {
        const float value = values[column.index];
        if (std::isnan(value)) continue;
        sum += means_.scatters() ? predictive(column, quad, value, own)
                                 : value * slopes_.row(column.index)[quad] - costs_.row(column.index)[quad];
      }
      scores[quad] += sum;
    }
  }

  void move(const Visit& visit, int community) override {
    add_row(visit.position, visit.community, -1);
    add_row(visit.position, community, 1);
  }

  void draw_parameters(RandomStream& random) override {
    load();
    if (!means_.scatters()) means_.draw_markers(random);
    informative_.clear();
    for (int column = 0; column < data_.count; ++column) {
      if (!means_.informative(column)) continue;
      const double precision = precisions_[column];
      const auto in_nodes = [&](double tally) { return static_cast<float>(tally / precision); };
      const Centre centre = means_.scatters() ? means_.centre(column) : Centre{};
      informative_.push_back({column, static_cast<float>(precision), in_nodes(centre.prior.exposure),
                              in_nodes(centre.prior.sum), in_nodes(centre.exposure)});
      for (int community = 0; community < communities_ && !means_.scatters(); ++community) {
        slopes_.set(column, community, precision * means_.marker_mean(column, community).slope);
        costs_.set(column, community, precision * means_.marker_mean(column, community).cost);
      }
    }
  }

  double draw_prior(RandomStream& random) override {
    load();
    return means_.draw_prior(random);
  }

 private:
  struct Column {
    int index;
    float precision, prior_count, prior_sum, centre_count;
  };

  Quad predictive(const Column& column, int quad, float value, Quad own) const {
    const Quad share = 1 / (counts_.row(column.index)[quad] - own + column.prior_count);
    const Quad mean = (sums_.row(column.index)[quad] - value * own + column.prior_sum) * share;
    const Quad pull = column.prior_count * share, for_the_centre = -0.5F * pull * pull / column.centre_count;
    if (!normal_)
      return for_the_centre + log_of_positive(at_least_zero(value > 0 ? mean : 1 - mean) + 1e-12F);
    return for_the_centre - 0.5F * (column.precision * (value - mean) * (value - mean) / (1 + share) +
                                    log_of_positive(1 + share));
  }

  MeanTally& tally(int column, int community) {
    return tallies_[static_cast<std::size_t>(community) * data_.count + column];
  }

  void add_row(int position, int community, double sign) {
    for (int column = 0; column < data_.count; ++column) {
      const double value = data_.row(position)[column];
      if (std::isnan(value)) continue;
      MeanTally& own = tally(column, community);
      own = own + MeanTally{sign * value, sign};
      sums_.set(column, community, own.sum);
      counts_.set(column, community, own.exposure);
    }
  }

  void load() {
    for (int column = 0; column < data_.count; ++column) {
      if (normal_) fit_precision(column);
      for (int community = 0; community < communities_; ++community) {
        const auto [sum, count] = tally(column, community);
        means_.data(column, community) = {precisions_[column] * sum, precisions_[column] * count};
      }
    }
  }

  // As noise the column has its own variance, and not that within communities, which its tallies assume.
  void fit_precision(int column) {
    const double count = totals_[column].exposure;
    double residual = squares_[column], freedom = count;
    for (int community = 0; community < communities_; ++community) {
      if (const auto [sum, nodes] = tally(column, community); nodes > 0)
        residual -= sum * sum / nodes, --freedom;
    }
    precisions_[column] = residual_precision(freedom, residual);
    const double ratio = std::max(precisions_[column] * squares_[column] / count, 1e-9);
    means_.as_noise(column) = count * (ratio - 1 - std::log(ratio)) / 2;
  }

  const ColumnData& data_;
  bool normal_;
  int communities_;
  std::vector<MeanTally> tallies_, totals_;
  std::vector<double> squares_, precisions_;
  ColumnMeans means_;
  std::vector<Column> informative_;
  ScoreTable sums_, counts_;   ///< Columns × communities: `tallies_`, rounded.
  ScoreTable slopes_, costs_;  ///< Likewise, of markers.
};

}  // namespace

std::unique_ptr<Term> column_term(const ColumnData& data, int communities, std::span<const int> labels,
                                  bool planted) {
  return std::make_unique<ColumnTerm>(data, communities, labels, planted);
}

}  // namespace hetcov
