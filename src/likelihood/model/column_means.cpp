#include "likelihood/model/column_means.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <hetcov/core/matrix.hpp>
#include <numeric>

#include "likelihood/model/draws.hpp"

namespace hetcov {
namespace {

// The nodes that the prior on a mean is worth. With fewer, the labels can lock on to a single 0/1 column.
constexpr std::array column_strengths = {4.0, 12.0, 40.0, 150.0, 600.0};
constexpr int marker_form = column_strengths.size(), forms = marker_form + 1;
// Each pair of a form and a share is equally likely beforehand.
constexpr std::array informative_shares = {1.0, 0.5, 0.12, 0.02};

MeanTally operator*(double factor, MeanTally tally) {
  return {factor * tally.sum, factor * tally.exposure};
}

double log_likelihood(Natural mean, MeanTally tally) {
  return mean.slope * tally.sum - mean.cost * tally.exposure;
}

Natural expected_mean(Law law, MeanTally posterior) {
  const double mean = posterior.sum / posterior.exposure;
  if (law == Law::normal) return {mean, mean * mean / 2};
  return {std::log(mean / (1 - mean)), -std::log1p(-mean)};
}

/// The chance that a column with this log Bayes factor is informative.
double chance_informative(double factor, double share) {
  const double odds = share * std::exp(std::clamp(factor, -200.0, 200.0));
  return odds / (odds + (1 - share));
}

}  // namespace

ColumnMeans::ColumnMeans(Law law, int columns, int communities, bool planted)
    : law_(law),
      first_form_(planted ? marker_form : 0),
      columns_(columns),
      communities_(communities),
      data_(static_cast<std::size_t>(columns) * communities),
      as_noise_(columns),
      roles_(columns, scattering),
      strength_(column_strengths[1]) {}

MeanTally ColumnMeans::total(int column) const {
  return std::accumulate(data_.begin() + entry(column, 0), data_.begin() + entry(column + 1, 0), MeanTally{});
}

Centre ColumnMeans::centre(int column, double strength) const {
  MeanTally pooled;
  for (int community = 0; community < communities_; ++community) {
    const MeanTally own = data_[entry(column, community)];
    pooled = pooled + strength / (strength + own.exposure) * own;
  }
  return {strength / pooled.exposure * pooled, pooled.exposure};
}

MeanTally ColumnMeans::level_prior() const {
  return law_ == Law::normal ? MeanTally{0, 1} : MeanTally{2, 4};
}

double ColumnMeans::scatter_factor(int column, double strength) const {
  // The centre is less well known than the mean of noise, and so costs less to learn.
  const auto [about, exposure] = centre(column, strength);
  double factor = std::log(total(column).exposure / exposure) / 2 -
                  communities_ * log_normalizer(law_, about) - as_noise_[column];
  for (int community = 0; community < communities_; ++community)
    factor += log_normalizer(law_, about + data_[entry(column, community)]);
  return factor;
}

/// Also gives the chance of each community's being the one marked.
double ColumnMeans::marker_factor(int column, const Levels& levels, std::vector<double>& chances) const {
  const Natural high = expected_mean(law_, levels.high), low = expected_mean(law_, levels.low);
  chances.resize(communities_);
  for (int community = 0; community < communities_; ++community) {
    const MeanTally own = data_[entry(column, community)];
    chances[community] = log_likelihood(high, own) - log_likelihood(low, own);
  }
  return normalize_log_weights(chances) - std::log(communities_) + log_likelihood(low, total(column)) -
         as_noise_[column];
}

// The posteriors of the two levels, by EM. It starts from each column's highest community, with the columns
// weighted by how informative they look.
ColumnMeans::Levels ColumnMeans::fit_levels() const {
  Levels levels;
  std::vector<double> chances;
  for (int step = 0; step < 3; ++step) {
    Levels next{level_prior(), level_prior()};
    for (int column = 0; column < columns_; ++column) {
      const MeanTally all = total(column);
      double factor = 0;
      if (step == 0) {
        chances.assign(communities_, 0);
        const auto excess = [&](MeanTally own) {
          return (own.sum - own.exposure * all.sum / all.exposure) / std::sqrt(own.exposure + 1);
        };
        const auto first = data_.begin() + entry(column, 0);
        chances[std::ranges::max_element(first, first + communities_, {}, excess) - first] = 1;
        factor = scatter_factor(column, column_strengths[0]);
      } else {
        factor = marker_factor(column, levels, chances);
      }
      const double weight = chance_informative(factor, informative_shares[2]);
      for (int community = 0; community < communities_; ++community) {
        const MeanTally own = data_[entry(column, community)];
        next.high = next.high + weight * chances[community] * own;
        next.low = next.low + weight * (1 - chances[community]) * own;
      }
    }
    levels = next;
  }
  return levels;
}

// log posterior − log prior at the level's expected value.
double ColumnMeans::cost_of_learning(MeanTally level) const {
  const MeanTally data = level + -1 * level_prior();
  return log_likelihood(expected_mean(law_, level), data) - log_marginal(law_, level_prior(), data);
}

double ColumnMeans::draw_prior(RandomStream& random) {
  if (communities_ == 1) return 0;
  constexpr int shares = informative_shares.size();
  const Levels levels = fit_levels();
  std::vector<double> marked;
  Matrix factors(forms, columns_);
  std::array<double, forms * shares> chances{};
  std::fill_n(&chances[marker_form * shares], shares,
              -cost_of_learning(levels.high) - cost_of_learning(levels.low));
  std::fill_n(chances.begin(), first_form_ * shares, -HUGE_VAL);
  for (int form = first_form_; form < forms; ++form) {
    for (int column = 0; column < columns_; ++column) {
      const double factor = factors(form, column) = form == marker_form
                                                        ? marker_factor(column, levels, marked)
                                                        : scatter_factor(column, column_strengths[form]);
      const double top = std::max(factor, 0.0), lesser = std::exp(-std::abs(factor));
      chances[form * shares] += factor;
      for (int index = 1; index < shares; ++index) {
        const double share = factor > 0 ? informative_shares[index] : 1 - informative_shares[index];
        chances[form * shares + index] += top + std::log(share + (1 - share) * lesser);
      }
    }
  }
  const double evidence = normalize_log_weights(chances) - std::log((forms - first_form_) * shares);
  const int drawn = draw_index(chances, random), form = drawn / shares;
  strength_ = form == marker_form ? 0 : column_strengths[form];
  for (int column = 0; column < columns_; ++column) {
    if (random.uniform() >= chance_informative(factors(form, column), informative_shares[drawn % shares])) {
      roles_[column] = noise;
    } else if (form == marker_form) {
      marker_factor(column, levels, marked);
      roles_[column] = draw_index(marked, random);
    } else {
      roles_[column] = scattering;
    }
  }
  return evidence;
}

void ColumnMeans::draw_markers(RandomStream& random) {
  Levels levels{level_prior(), level_prior()};
  for (int column = 0; column < columns_; ++column) {
    for (int community = 0; community < communities_ && informative(column); ++community) {
      MeanTally& level = community == roles_[column] ? levels.high : levels.low;
      level = level + data_[entry(column, community)];
    }
  }
  high_ = draw_mean(law_, levels.high, random);
  low_ = draw_mean(law_, levels.low, random);
}

}  // namespace hetcov
