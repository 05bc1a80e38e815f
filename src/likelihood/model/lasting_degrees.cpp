// An individual's total degree is negative binomial. It divides among its series (a layer, a direction and a
// type of partner), and each series among its times, as a Dirichlet-multinomial. Each of the three levels has
// a dispersion of its own, and its evidence is against Poisson degrees.
#include "likelihood/model/lasting_degrees.hpp"

#include <algorithm>
#include <cmath>
#include <map>

namespace hetcov {
namespace {

/// How many have each degree and expected degree.
class DegreeCounts {
 public:
  void add(MeanTally degree) {
    if (degree.exposure > 0) ++counts_[{degree.sum, degree.exposure}];
  }
  template <class Term>
  double sum(Term term) const {
    double total = 0;
    for (const auto& [degree, count] : counts_) total += count * term(degree.first, degree.second);
    return total;
  }

 private:
  std::map<std::pair<double, double>, double> counts_;
};

/// log of α (α + 1) … (α + d − 1) / αᵈ.
double log_rising(double degree, double alpha) {
  int sign = 0;
  return degree < 2 ? 0 : lgamma_r(alpha + degree, &sign) - lgamma_r(alpha, &sign) - degree * std::log(alpha);
}

/// Over concentrations from 2⁻⁶ to 2¹⁰, less the cost of choosing one; or 0, for no dispersion.
template <class Evidence>
double at_best_concentration(Evidence evidence) {
  constexpr int steps = 33;
  double best = 0;
  for (int step = 0; step < steps; ++step)
    best = std::max(best, evidence(std::exp2(step / 2.0 - 6)) - std::log(steps));
  return best;
}

double evidence_of_division(const DegreeCounts& wholes, const DegreeCounts& parts) {
  return at_best_concentration([&](double concentration) {
    const auto term = [&](double degree, double expected) {
      return log_rising(degree, concentration * expected);
    };
    return parts.sum(term) - wholes.sum(term);
  });
}

double evidence_of_totals(const DegreeCounts& totals) {
  return at_best_concentration([&](double shape) {
    return totals.sum([&](double degree, double expected) {
      return log_rising(degree, shape) - (shape + degree) * std::log1p(expected / shape) + expected;
    });
  });
}

}  // namespace

double lasting_degree_evidence(const LayerData& data, const Network& network) {
  const int types = data.graphs.front().front().type_count();
  DegreeCounts totals, series, cells;
  const auto add_individual = [&](std::span<const int> nodes) {
    MeanTally total;
    for (const std::vector<Graph>& layer : data.graphs) {
      for (int view = 0; view < (data.directed ? 2 : 1) * types; ++view) {
        const int partner = view % types, end = view / types;
        MeanTally over_time;
        for (const int node : nodes) {
          const Graph& graph = layer[data.places[node].time];
          const int own = data.places[node].node + end * graph.node_count() / 2, type = graph.types[own];
          if (!graph.edges.informative(type, partner) || graph.edges.is_lone(own)) continue;
          const MeanTally cell{graph.edges.degree(own, partner),
                               graph.edges.totals(type, partner) / graph.edges.linked[type]};
          cells.add(cell);
          over_time = over_time + cell;
        }
        series.add(over_time);
        total = total + over_time;
      }
    }
    totals.add(total);
  };
  for (int node = 0; node < network.node_count() && network.times.empty(); ++node) add_individual({&node, 1});
  for (int individual = 0; individual < data.trajectories.count(); ++individual)
    add_individual(data.trajectories.of(individual));

  double gain =
      evidence_of_totals(totals) + evidence_of_division(totals, series) + evidence_of_division(series, cells);
  for (const std::vector<Graph>& layer : data.graphs) {
    for (const Graph& graph : layer) gain -= graph.edges.degree_evidence;
  }
  return std::max(gain, 0.0);
}

}  // namespace hetcov
