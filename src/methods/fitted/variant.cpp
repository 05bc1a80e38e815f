#include "methods/fitted/variant.hpp"

#include <algorithm>
#include <hetcov/core/error.hpp>

namespace hetcov {
namespace {

bool is_partition(std::span<const int> types, const std::vector<int>& communities, const Labels& labels) {
  const auto fits = [&](int node) { return labels[node] >= 0 && labels[node] < communities[types[node]]; };
  return !types.empty() && labels.size() == types.size() &&
         communities.size() == 1 + std::ranges::max(types) &&
         std::ranges::all_of(std::views::iota(0, static_cast<int>(labels.size())), fits);
}

}  // namespace

Variant::Variant(const FittedModel& fit, std::span<const int> types) {
  const auto suits = [&](const BlockDraw& draw) {
    return is_partition(types, draw.communities, draw.labels);
  };
  if (!is_partition(types, fit.communities, fit.clustering.labels) || !std::ranges::all_of(fit.draws, suits))
    throw InputError("the fit is of another network");
  const auto number = [&](const std::string& name, double most) {
    const auto found = fit.variant.find(name);
    if (found == fit.variant.end() || !(found->second >= 0 && found->second <= most))
      throw InputError("the fit's variant has no valid " + name);
    return found->second;
  };
  model = {static_cast<Degrees>(static_cast<int>(number("degrees", 3))),
           static_cast<Pattern>(static_cast<int>(number("pattern", 2))), number("mismatch", 1) != 0,
           number("drifting", 1) != 0};
  trust = {number("edge_weight", 1), number("column_weight", 1e300), number("text_weight", 1e300)};
}

// Files hold these numbers, so the enumerations must keep their order.
NamedNumbers Variant::numbers() const {
  return {{"degrees", std::to_underlying(model.degrees)},
          {"pattern", std::to_underlying(model.pattern)},
          {"mismatch", model.mismatch},
          {"drifting", model.drifting},
          {"edge_weight", trust.edges},
          {"column_weight", trust.columns},
          {"text_weight", trust.text}};
}

}  // namespace hetcov
