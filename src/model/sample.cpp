// Draws a whole network: propensities, edges, weights, covariates and words, each from its own random stream.
#include <algorithm>
#include <hetcov/model/blockmodel.hpp>
#include <limits>

#include "core/parallel.hpp"
#include "core/portable_math.hpp"
#include "core/random.hpp"
#include "core/sparse.hpp"
#include "model/block_numbers.hpp"
#include "model/degree_law.hpp"
#include "model/edge_sampler.hpp"
#include "model/sequence.hpp"
#include "model/trials.hpp"
#include "model/variable_law.hpp"

namespace hetcov {
namespace {

// The nodes of a block are exchangeable, so ordering them by θ, as the edge sampler needs, changes nothing.
std::vector<double> sample_propensities(const Blockmodel& model, std::uint64_t seed) {
  const double sigma = model.degree_spread;
  if (sigma == 0 && model.degrees.kind == DegreeLaw::Kind::none) return {};
  RandomStream random(seed, "propensities");
  std::vector<double> theta(model.node_count());
  if (sigma == 0) {
    theta = draw_propensities(model.degrees, model.node_count(), random);
  } else {
    for (double& value : theta) value = portable_exp(sigma * random.normal() - sigma * sigma / 2);
  }
  auto begin = theta.begin();
  for (const int size : model.block_sizes()) {
    std::sort(begin, begin + size, std::greater<>());
    begin += size;
  }
  return theta;
}

// An individual keeps its rank over time, and its θ is that quantile of the law of its present block.
std::vector<double> block_propensities(const Blockmodel& model, const std::vector<int>& blocks,
                                       std::uint64_t seed) {
  RandomStream random(seed, "propensities");
  std::vector<double> ranks, theta;
  for (const int size : model.block_sizes()) {
    const double offset = random.uniform();
    for (int below = size - 1; below >= 0; --below) ranks.push_back((below + offset) / size);
  }
  const std::vector<DegreeSteps> laws(model.block_degrees.begin(), model.block_degrees.end());
  for (const int block : blocks) theta.push_back(laws[block].at(ranks[theta.size() % ranks.size()]));
  return theta;
}

Covariates sample_covariates(const Blockmodel& model, const std::vector<int>& types, const Labels& labels,
                             std::uint64_t seed) {
  const bool gaussian = model.covariates == CovariateLaw::gaussian;
  const int count = model.M.cols() + model.noise_covariates;
  const double noise_mean = model.noise_mean();
  const std::vector<int> K = model.communities();
  const std::vector<int> first_block = first_blocks(model);

  RandomStream directions(seed, "spike");
  std::vector<double> direction(model.spike.empty() ? 0 : model.noise_covariates);
  for (double& value : direction) value = directions.normal();
  const auto mean_of = [&](int block, int col) {
    if (col < model.M.cols()) return model.M(block, col);
    return direction.empty() ? noise_mean : model.spike[block] * direction[col - model.M.cols()];
  };

  Covariates covariates;
  const auto kind = gaussian ? CovariateColumn::Kind::continuous : CovariateColumn::Kind::binary;
  for (int col = 0; col < count; ++col) covariates.columns.push_back({kind, col});
  covariates.columns.append_range(model.columns);
  covariates.values = Matrix(static_cast<int>(types.size()), static_cast<int>(covariates.columns.size()),
                             std::numeric_limits<double>::quiet_NaN());
  for_each_chunk(covariates.values.rows(), [&](int chunk, int begin, int end) {
    RandomStream random(seed, "covariates", chunk);
    for (int node = begin; node < end; ++node) {
      const int type = types[node];
      int community = labels[node];
      if (model.covariate_mismatch > 0 && random.uniform() < model.covariate_mismatch) {
        community = (community + 1 + random.below(K[type] - 1)) % K[type];
      }
      for (int col = 0; col < count; ++col) {
        const double mean = mean_of(first_block[type] + community, col);
        covariates.values(node, col) = gaussian ? mean + model.covariate_sd * random.normal()
                                                : static_cast<double>(random.uniform() < mean);
      }
      for (const VariableLaw& law : model.variables) {
        if (law.type == type) draw_variable(law, community, random, &covariates.values(node, law.column));
      }
    }
  });
  return covariates;
}

// Word by word, the nodes of a block are trials with one probability.
SparseMatrix sample_words(const Matrix& words, const std::vector<int>& blocks, std::uint64_t seed) {
  std::vector<std::vector<int>> members(words.rows());
  for (int node = 0; node < blocks.size(); ++node) members[blocks[node]].push_back(node);
  RandomStream random(seed, "words");
  SparseMatrix users;
  users.cols = static_cast<int>(blocks.size());
  std::vector<int> places;
  for (int word = 0; word < words.cols(); ++word) {
    for (int block = 0; block < words.rows(); ++block) {
      places.clear();
      Trials(words(block, word)).draw(0, static_cast<int>(members[block].size()), random, places);
      for (const int place : places) users.indices.push_back(members[block][place]);
    }
    users.offsets.push_back(std::ssize(users.indices));
  }
  return transpose(users);
}

}  // namespace

Sample sample_network(const Blockmodel& model, std::uint64_t seed) {
  validate(model);
  Sample sample;
  auto& types = sample.network.types;
  for (int type = 0; type < std::ssize(model.sizes); ++type) {
    for (int community = 0; community < std::ssize(model.sizes[type]); ++community) {
      types.insert(types.end(), model.sizes[type][community], type);
      sample.labels.insert(sample.labels.end(), model.sizes[type][community], community);
    }
  }
  sample.propensities = sample_propensities(model, seed);
  if (model.snapshots > 1) add_snapshots(model, seed, sample);
  if (!model.block_degrees.empty())
    sample.propensities = block_propensities(model, node_blocks(model, sample), seed);
  if (model.is_plain()) {
    sample.network.adjacency = sample_edges(model, sample.propensities, seed);
    if (!model.weights.empty())
      draw_weights(model.weights.front(), node_blocks(model, sample), false, {seed, "weights"},
                   sample.network.adjacency);
  } else {
    sample_layers(model, seed, sample);
  }
  sample.network.covariates = sample_covariates(model, types, sample.labels, seed);
  if (model.words.cols() > 0)
    sample.network.covariates.features = sample_words(model.words, node_blocks(model, sample), seed);
  return sample;
}

}  // namespace hetcov
