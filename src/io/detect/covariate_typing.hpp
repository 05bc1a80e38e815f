// Decides from its values whether a column of the node table is 0/1, continuous, categorical or no covariate.
#pragma once

#include <hetcov/io/network_files.hpp>

#include "io/assembly/node_table.hpp"
#include "io/assembly/sparse_features.hpp"

namespace hetcov {

/// Fills in the covariates of `result`, whose nodes and types are set, and notes how each column was read.
/// A column of very many categories joins `features` instead.
void add_covariates(const NodeTable& table, NamedNetwork& result, SparseFeatures& features);

/// 1 for true and yes, and 0 for false and no.
std::optional<double> truth_value(std::string_view cell);

/// Empty unless the cell is a date of recent centuries, unlike the code 1001-2.
std::optional<double> date_in_seconds(std::string_view cell, DateOrder order);

/// The cell without its unit, and any unit in the singular.
Quantity quantity_in(std::string_view cell);

/// Some currencies are always written with a decimal point.
void assume_decimal_of(std::string_view unit, NumberColumn& numbers);

}  // namespace hetcov
