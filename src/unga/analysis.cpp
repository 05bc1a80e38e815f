#include "unga/analysis.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>
#include <hetcov/core/error.hpp>
#include <hetcov/metrics/agreement.hpp>
#include <limits>

#include "core/parallel.hpp"
#include "core/random.hpp"
#include "unga/ideal_points.hpp"
#include "unga/networks.hpp"
#include "unga/votes.hpp"
#include "unga/world_bank.hpp"

namespace hetcov {
namespace {

constexpr double no_figure = std::numeric_limits<double>::quiet_NaN();

void check_year_sizes(const Assembly& assembly, int largest_k) {
  for (const AssemblyYear& year : assembly.years) {
    if (largest_k <= std::min(year.voter_count(), year.roll_call_count())) continue;
    throw InputError(fmt::format("K = {} is too many for {}, which has {} and {}", largest_k, year.year,
                                 counted(year.voter_count(), "voter"),
                                 counted(year.roll_call_count(), "roll call")));
  }
}

YearResult measure_year(const UngaData& data, const AssemblyYear& year, const Clustering& clustering,
                        const Labels& previous) {
  YearResult result;
  result.blocs =
      name_blocs(by_country(data.assembly, year, clustering.labels, -1), data.roster.anchors, previous);
  result.alpha = clustering.alpha;
  result.warnings = clustering.warnings;
  const Labels& blocs = result.blocs.labels;
  for (const std::vector<int>& group : data.roster.groups) {
    result.lcp.push_back(largest_cluster_proportion(blocs, group));
    for (const int reference : data.roster.references)
      result.affiliation.push_back(affiliation(blocs, group, reference));
  }
  result.ideal_point_variance_explained =
      data.has_ideal_points
          ? variance_explained(blocs, by_country(data.assembly, year, year.ideal_points, no_figure))
          : no_figure;
  return result;
}

}  // namespace

UngaData read_unga_data(const std::filesystem::path& folder, const UngaSettings& settings) {
  UngaData data;
  const UngaFiles files = find_unga_files(folder, settings, data.notes);
  data.assembly = read_votes(files, settings.years, data.notes);
  check_year_sizes(data.assembly, settings.ks.back());
  identify_countries(files.countries, data.assembly, data.notes);
  data.roster = resolve_countries(settings, data.assembly, data.notes);
  add_gdp(files.gdp, data.assembly, data.notes);
  data.has_ideal_points = !files.ideal_points.empty();
  if (data.has_ideal_points) add_ideal_points(files.ideal_points, data.assembly, data.notes);
  if (!files.map.empty()) data.map = read_world_map(files.map);
  return data;
}

Clustering cluster_year(const AssemblyYear& year, const UngaMethod& method, int k, std::uint64_t seed) {
  const ConfiguredMethod& configured = method.configured;
  const std::string& name = configured.method.name;
  const bool countries_alone = name == "hom" || name == "hom_cov" || name == "cov";
  const Network network = (countries_alone ? similarity_network : voting_network)(year, method.gdp_transform);
  try {
    const Problem problem(network, std::vector<int>(network.type_count(), k), mix_seed(seed, year.year));
    return configured.method.cluster ? configured.method.cluster(problem, configured.options)
                                     : configured.method.cluster_with(problem, configured.settings);
  } catch (const std::runtime_error& error) {
    throw std::runtime_error(
        fmt::format("{} failed at K = {} in {}: {}", configured.label, k, year.year, error.what()));
  }
}

std::vector<BlocSeries> analyse_assembly(const UngaData& data, const UngaSettings& settings) {
  const std::vector<AssemblyYear>& years = data.assembly.years;
  const std::size_t methods = settings.methods.size();
  std::vector<Clustering> clusterings(settings.ks.size() * methods * years.size());
  parallel_for(static_cast<int>(clusterings.size()), [&](int task) {
    const std::size_t series = task / years.size();
    clusterings[task] = cluster_year(years[task % years.size()], settings.methods[series % methods],
                                     settings.ks[series / methods], settings.seed);
  });

  std::vector<BlocSeries> results;
  auto clustering = clusterings.begin();
  for (const int k : settings.ks) {
    for (const UngaMethod& method : settings.methods) {
      BlocSeries series{k, method.configured.label, {}, {}};
      Labels previous;
      for (const AssemblyYear& year : years) {
        series.years.push_back(measure_year(data, year, *clustering++, previous));
        const Labels& blocs = series.years.back().blocs.labels;
        if (!previous.empty()) series.stability.push_back(agreement(previous, blocs).ari);
        previous = blocs;
      }
      results.push_back(std::move(series));
    }
  }
  return results;
}

Notes analysis_notes(const std::vector<BlocSeries>& results, const UngaSettings& settings) {
  Notes notes;
  for (const BlocSeries& series : results) {
    std::map<std::string, std::vector<int>> years_by_remark;
    for (std::size_t i = 0; i < series.years.size(); ++i) {
      for (const std::string& warning : series.years[i].warnings)
        years_by_remark[warning].push_back(settings.years[i]);
      if (!series.years[i].blocs.anchors_together) continue;
      years_by_remark["anchors share a cluster, which counts as the bloc of the first"].push_back(
          settings.years[i]);
    }
    for (const auto& [remark, years] : years_by_remark) {
      notes.push_back(fmt::format("{}, K = {}, {}: {}", printable(series.label), series.k,
                                  fmt::join(years, ", "), remark));
    }
  }
  return notes;
}

std::vector<double> published_stability(const std::string& label, const std::vector<int>& years) {
  // Kusari, Roy and Sengupta, §6.3.2: from 1990 with 1991 to 1999 with 2000.
  static const std::map<std::string, std::array<double, 10>> table = {
      {"het_cov", {0.9476, 0.9794, 0.9273, 0.9371, 0.9077, 0.6888, 0.8959, 0.7889, 0.8245, 0.8470}},
      {"het", {0.5001, 0.4758, 0.4891, 0.5437, 0.6038, 0.6431, 0.6414, 0.7033, 0.6857, 0.6282}},
      {"hom_cov", {0.3224, 0.7437, 0.7644, 0.7471, 0.6818, 0.7398, 0.7960, 0.7358, 0.7025, 0.5637}},
      {"hom", {0.5485, 0.3435, 0.3299, 0.3748, 0.2467, 0.3749, 0.3207, 0.3042, 0.4206, 0.4855}},
  };
  std::vector<double> values;
  for (std::size_t i = 0; i + 1 < years.size(); ++i) {
    const bool is_given =
        table.contains(label) && years[i] >= 1990 && years[i] < 2000 && years[i + 1] == years[i] + 1;
    values.push_back(is_given ? table.at(label)[years[i] - 1990] : no_figure);
  }
  return values;
}

}  // namespace hetcov
