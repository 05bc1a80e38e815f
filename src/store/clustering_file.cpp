#include "store/clustering_file.hpp"

#include <algorithm>

#include "store/covariate_profile.hpp"
#include "store/hdf5.hpp"

namespace hetcov {
namespace {

std::vector<int> counted_from_one(std::vector<int> numbers) {
  for (int& number : numbers) ++number;
  return numbers;
}

void add_edges(Hdf5Writer& file, const SparseMatrix& adjacency) {
  std::vector<int> sources, targets;
  std::vector<double> weights;
  for (int node = 0; node < adjacency.rows(); ++node) {
    for (auto entry = adjacency.offsets[node]; entry < adjacency.offsets[node + 1]; ++entry) {
      if (adjacency.indices[entry] < node) continue;
      sources.push_back(node);
      targets.push_back(adjacency.indices[entry]);
      weights.push_back(adjacency.value(entry));
    }
  }
  file.counting_dimension("edge", sources.size());
  file.dataset("source", {"edge"}, sources, "position in node, from 0");
  file.dataset("target", {"edge"}, targets, "position in node, from 0");
  file.dataset("weight", {"edge"}, weights);
}

void add_spectral_results(Hdf5Writer& file, const Clustering& clustering) {
  const Matrix& embedding = clustering.embedding;
  if (embedding.cols() > 0) {
    file.counting_dimension("dimension", embedding.cols(), 1);
    const double* end = embedding.data() + static_cast<std::size_t>(embedding.rows()) * embedding.cols();
    file.dataset("embedding", {"node", "dimension"}, std::vector<double>(embedding.data(), end));
  }
  if (!clustering.phi.empty()) {
    file.dimension("alpha_grid", clustering.alpha_grid);
    file.dataset("phi", {"alpha_grid"}, clustering.phi, "within-cluster sum of squares");
  }
}

void add_candidates(Hdf5Writer& file, const std::vector<KCandidate>& candidates) {
  std::vector<int> communities;
  std::vector<double> evidence;
  for (const KCandidate& candidate : candidates) {
    communities.insert(communities.end(), candidate.communities.begin(), candidate.communities.end());
    evidence.push_back(candidate.log_evidence);
  }
  file.counting_dimension("candidate", candidates.size());
  file.dataset("candidate_K", {"candidate", "node_type"}, communities);
  file.dataset("log_evidence", {"candidate"}, evidence, "in nats, less that of the first candidate");
}

}  // namespace

void save_clustering(const std::filesystem::path& path, const NamedNetwork& input,
                     const ClusteringRecord& record) {
  const Clustering& clustering = record.clustering;
  const Labels labels = numbered_by_appearance(input.network, clustering.labels);
  Hdf5Writer file("hetcov-clustering", record.config_json);
  file.attribute("method", record.method);
  file.attribute("alpha", clustering.alpha);
  file.dimension("node", input.ids);
  file.dimension("node_type", input.type_names);
  file.dataset("K", {"node_type"}, record.communities, "communities asked for or chosen");
  file.dataset("type", {"node"}, counted_from_one(input.network.types), "position in node_type, from 1");
  file.dataset("cluster", {"node"}, counted_from_one(labels), "cluster within the type, from 1");
  if (!clustering.confidence.empty()) {
    file.dataset("confidence", {"node"}, clustering.confidence, "probability of the node's cluster");
  }
  add_spectral_results(file, clustering);
  add_edges(file, input.network.adjacency);
  if (!record.candidates.empty()) add_candidates(file, record.candidates);

  const CovariateProfile profile = covariate_profile(input, labels);
  if (!profile.names.empty()) {
    file.counting_dimension("community", profile.communities, 1);
    file.dimension("covariate", profile.names);
    file.dataset("covariate_mean", {"node_type", "community", "covariate"}, profile.means,
                 "in the original units");
  }
  std::vector<std::string> messages = input.notes;
  messages.insert(messages.end(), clustering.warnings.begin(), clustering.warnings.end());
  file.dimension("message", messages);
  file.save(path);
}

}  // namespace hetcov
