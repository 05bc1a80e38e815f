// The choices of model that a fit made, as the numbers that it stores.
#pragma once

#include <hetcov/methods/fitted_model.hpp>

#include "likelihood/model/model.hpp"

namespace hetcov {

struct Variant {
  Variant(const Model& chosen, const Trust& measured) : model(chosen), trust(measured) {}
  /// Throws InputError unless the fit is whole, and of a network with these nodes, or with these first.
  Variant(const FittedModel& fit, std::span<const int> types);

  NamedNumbers numbers() const;

  Model model;
  Trust trust;
};

}  // namespace hetcov
