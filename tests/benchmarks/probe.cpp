// Times the library for benchmark.py, and prints one JSON object.
//
//     hetcov_probe replicates MODEL N COUNT METHOD [spectra]
//     hetcov_probe paired MODEL N COUNT METHOD
//     hetcov_probe stages MODEL N COUNT
//     hetcov_probe rounds MODEL N COUNT
//
// MODEL is paper (the default cell), faint (the same at mean degree 20; faint=0.3 sets r3), large, wide
// (large, with 2,000 sparse covariates), or many (large, with 50 communities in each type). OMP_NUM_THREADS
// sets the threads inside one network. With a set, as in `hetcov_probe SSE4 replicates …`, only that
// instruction set is used; `hetcov_probe sets` lists them.
#include <fmt/format.h>
#include <sys/resource.h>

#include <hetcov/metrics/agreement.hpp>
#include <map>
#include <set>
#include <utility>

#include "benchmarks/machine.hpp"
#include "core/instruction_set.hpp"
#include "core/random.hpp"
#include "core/stopwatch.hpp"
#include "likelihood/fit/chain.hpp"
#include "methods/grouping.hpp"
#include "spectral/alpha_grid.hpp"

using namespace hetcov;

namespace {

using Figures = std::map<std::string, double>;

// Twenty words a node: each from its community's third of the vocabulary with chance 0.3, else from all.
Covariates word_counts(const Labels& labels, std::uint64_t seed) {
  constexpr int vocabulary = 2000;
  RandomStream random(seed, "words");
  SparseMatrix words;
  words.cols = vocabulary;
  for (const int label : labels) {
    std::set<int> drawn;
    while (drawn.size() < 20) {
      drawn.insert(random.uniform() < 0.3 ? 3 * random.below(vocabulary / 3) + label
                                          : random.below(vocabulary));
    }
    words.indices.insert(words.indices.end(), drawn.begin(), drawn.end());
    words.offsets.push_back(std::ssize(words.indices));
  }
  return {{}, {}, words};
}

int communities_of(const std::string& kind) {
  return kind == "many" ? 50 : 3;
}

Sample draw(const std::string& kind, int n, int replicate) {
  // The ratio of the edges within communities to those between is the same for every K.
  const int K = communities_of(kind);
  const double base = 0.03 / K;
  Blockmodel model = to_blockmodel(
      kind.starts_with("faint=") ? PaperModel{.n = n, .r3 = std::stod(kind.substr(6))}
      : kind == "paper" || kind == "faint"
          ? PaperModel{.n = n}
          : PaperModel{
                .n = n, .K = K, .p1 = 2 * base, .p2 = 2 * base, .p3 = base, .r1 = 0.6, .r2 = 0.6, .r3 = 0.1});
  if (kind != "paper") scale_to_mean_degree(model, 20);
  Sample sample = sample_network(model, replicate_seed(1, model, replicate));
  if (kind == "wide") sample.network.covariates = word_counts(sample.labels, replicate);
  return sample;
}

Figures time_replicate(const std::string& kind, int n, int replicate, const Method& method,
                       const ClusteringOptions& options) {
  const Stopwatch stopwatch;
  const Sample sample = draw(kind, n, replicate);
  const Clustering found = method.cluster(
      {sample.network, std::vector(2, communities_of(kind)), static_cast<std::uint64_t>(replicate)}, options);
  const auto scores = agreement_by_type(sample.network, sample.labels, found.labels);
  return {{"seconds", stopwatch.seconds()},
          {"error", (scores[0].misclustering + scores[1].misclustering) / 2},
          {"warnings", found.warnings.size()}};
}

// The tuned solver against Spectra, which takes every eigenvector to 1e-6, on the same network.
Figures compare_solvers(const std::string& kind, int n, int replicate, const Method& method,
                        ClusteringOptions options) {
  const double own = time_replicate(kind, n, replicate, method, options)["error"];
  options.solver = Solver::spectra;
  const double exact = time_replicate(kind, n, replicate, method, options)["error"];
  return {
      {"error", exact}, {"difference", own - exact}, {"squared_difference", (own - exact) * (own - exact)}};
}

// het_cov, taken apart. For one thread.
Figures time_stages(const std::string& kind, int n, int replicate, const ClusteringOptions& options) {
  Figures figures;
  Stopwatch lap;
  const auto end_stage = [&](const char* name) { figures[name] += std::exchange(lap, {}).seconds(); };
  const Sample sample = draw(kind, n, replicate);
  end_stage("sampling");
  const Grouping grouping({sample.network, {3, 3}}, options, /*by_type=*/true);
  const CovariateTerm covariates(covariate_matrix(sample.network));
  const LinearOperator plain_graph = graph_term(sample.network.adjacency, options);
  LinearOperator graph = plain_graph;
  graph.apply = [&](ColumnSpan block) {
    const Stopwatch stopwatch;
    Columns products = plain_graph.apply(block);
    if (block.size() == 1) figures["product_seconds"] += stopwatch.seconds(), ++figures["single_products"];
    figures["products"] += block.size();
    return products;
  };
  end_stage("checks and set-up");
  const LeadingEigenpairs spectrum =
      leading_eigenpairs_in_noise(graph, 6, graph_noise(sample.network.adjacency, options));
  end_stage("graph eigenvectors");
  const auto solver = tuned_solver(graph, spectrum, covariates, 6);
  const auto alphas =
      alpha_grid(solver->graph_eigenvalues(), solver->covariate_eigenvalues(), 6, options, solver->warnings);
  RandomStream random(replicate, "k-means");
  const KMeansDraws draws = kmeans_draws(options.kmeans_starts, 3, random);
  solver->trace(alphas, grouping.nodes(), [&](int index, const Embedding& embedding) {
    end_stage(index == 0 ? "subspace" : "embeddings");
    for (const Points& points : embedding.groups) {
      // Plainly done, a round takes 6 multiply-adds a point for each of 2 planes, and as many for each of
      // 2 sums.
      figures["kmeans_flops"] += 48.0 * points.count() * kmeans(points, draws).rounds;
    }
    end_stage("k-means");
  });
  // A product with LL streams the indices and offsets twice, and reads and writes a vector each time.
  figures["product_bytes"] =
      figures["single_products"] * 2 * (4.0 * sample.network.adjacency.entries() + 32.0 * n);
  return figures;
}

// The Gibbs rounds of `refined`.
Figures time_rounds(const std::string& kind, int n, int replicate) {
  const Sample sample = draw(kind, n, replicate);
  const Observations observations(sample.network);
  Chain chain(observations, {{3, 3}, sample.labels}, {Degrees::even}, {}, RandomStream(1, "rounds"));
  const Stopwatch stopwatch;
  chain.run(4);
  return {{"seconds_per_edge", stopwatch.seconds() / 4 / (sample.network.adjacency.entries() / 2.0)}};
}

void measure(const std::vector<std::string>& words) {
  const bool stages = words.at(1) == "stages";
  const int n = std::stoi(words.at(3)), count = std::stoi(words.at(4));
  ClusteringOptions options;
  options.normalize_rows = false;
  if (words.back() == "spectra") options.solver = Solver::spectra;

  Figures means;
  for (int replicate = 0; replicate < count; ++replicate) {
    const Figures figures =
        stages                 ? time_stages(words[2], n, replicate, options)
        : words[1] == "paired" ? compare_solvers(words[2], n, replicate, find_method(words.at(5)), options)
        : words[1] == "rounds" ? time_rounds(words[2], n, replicate)
                               : time_replicate(words[2], n, replicate, find_method(words.at(5)), options);
    for (const auto& [name, value] : figures) means[name] += value / count;
  }
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  if (stages) means.insert({{"peak_flops", peak_flops()}, {"bandwidth", memory_bandwidth()}});
  for (const auto& [name, value] : means)
    fmt::print("{}\"{}\": {:.5g}, ", name == means.begin()->first ? "{" : "", name, value);
  fmt::print("\"peak_bytes\": {}}}\n", 1024 * usage.ru_maxrss);
}

}  // namespace

int main(int argc, char** argv) {
  const std::vector<std::string> words(argv, argv + argc);
  if (std::islower(words.at(1).front()) && words[1] != "sets") return measure(words), 0;
  for_each_instruction_set([&] {
    if (words[1] == "sets") fmt::print("{}\n", instruction_set());
    if (words[1] == instruction_set()) measure({words.begin() + 1, words.end()}), std::exit(0);
  });
  return words[1] == "sets" ? 0 : 2;
}
