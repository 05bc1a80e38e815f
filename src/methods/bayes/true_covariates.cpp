#include "methods/bayes/true_covariates.hpp"

#include <algorithm>
#include <cmath>

#include "likelihood/model/draws.hpp"
#include "model/block_numbers.hpp"
#include "model/variable_law.hpp"

namespace hetcov {
namespace {

// Noise covariates are the same in every block but for a spike, and are left out.
double covariate_log_likelihood(const Blockmodel& model, const Matrix& values, int node, int block) {
  double sum = 0;
  for (int column = 0; column < model.M.cols(); ++column) {
    const double mean = model.M(block, column), value = values(node, column);
    sum += model.covariates == CovariateLaw::gaussian
               ? -std::min(std::pow((value - mean) / model.covariate_sd, 2), 1e30) / 2
               : std::log(std::max(value == 1 ? mean : 1 - mean, 1e-100));
  }
  return sum;
}

// A node pays for lacking every word, and then gains the log odds of those that it has.
void add_word_likelihoods(const Blockmodel& model, const Network& network, Matrix& priors) {
  const Matrix& words = model.words;
  Matrix log_odds(words.cols(), words.rows());
  std::vector<double> silence(words.rows());
  for (int block = 0; block < words.rows(); ++block) {
    for (int word = 0; word < words.cols(); ++word) {
      const double absent = std::log(std::max(1 - words(block, word), 1e-100));
      silence[block] += absent;
      log_odds(word, block) = std::log(std::max(words(block, word), 1e-100)) - absent;
    }
  }
  const std::vector<int> first_block = first_blocks(model);
  const SparseMatrix& features = network.covariates.features;
  for (int node = 0; node < network.node_count(); ++node) {
    const int type = network.types[node];
    for (int community = 0; community < model.sizes[type].size(); ++community) {
      const int block = first_block[type] + community;
      priors(node, community) += silence[block];
      for (auto entry = features.offsets[node]; entry < features.offsets[node + 1]; ++entry)
        priors(node, community) += log_odds(features.indices[entry], block);
    }
  }
}

}  // namespace

Matrix log_priors(const Blockmodel& model, const Network& network) {
  const std::vector<int> communities = model.communities(), first_block = first_blocks(model);
  const Matrix& values = network.covariates.values;
  Matrix priors(network.node_count(), std::ranges::max(communities));
  std::vector<double> likelihoods;
  for (int node = 0; node < network.node_count(); ++node) {
    const int type = network.types[node], count = communities[type];
    likelihoods.resize(count);
    for (int community = 0; community < count; ++community)
      likelihoods[community] = covariate_log_likelihood(model, values, node, first_block[type] + community);
    const double* row = values.data() + std::int64_t{node} * values.cols();
    for (const VariableLaw& law : model.variables) {
      if (law.type == type) add_log_likelihoods(law, row + law.column, likelihoods);
    }
    normalize_log_weights(likelihoods);
    const double mismatch = count > 1 ? model.covariate_mismatch : 0;
    for (int community = 0; community < count; ++community) {
      const double own = likelihoods[community], others = (1 - own) / std::max(count - 1, 1);
      const double mixed = std::max((1 - mismatch) * own + mismatch * others, 1e-18);
      priors(node, community) = std::log((model.snapshots > 1 ? 1 : model.sizes[type][community]) * mixed);
    }
  }
  if (model.words.cols() > 0) add_word_likelihoods(model, network, priors);
  return priors;
}

}  // namespace hetcov
