// Checks, draws and likelihoods of the covariates that have laws of their own.
#pragma once

#include <hetcov/model/blockmodel.hpp>
#include <span>

#include "core/random.hpp"

namespace hetcov {

/// Throws InputError unless the model's `columns` and `variables` fit each other and its sizes.
void validate_variables(const Blockmodel& model);

/// `cells` are a node's, from the law's column on. Those of a missing value are left as they are.
void draw_variable(const VariableLaw& law, int community, RandomStream& random, double* cells);

/// Adds log p(cells | community) to each community's sum, up to a constant.
void add_log_likelihoods(const VariableLaw& law, const double* cells, std::span<double> sums);

}  // namespace hetcov
