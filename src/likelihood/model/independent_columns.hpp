// The model takes columns for independent within a community, so it would take their likeness for
// communities. These make them more nearly so.
#pragma once

#include <vector>

namespace hetcov {

/// A value for each node of one type, NaN where it is missing.
using CodedColumn = std::vector<float>;

/// Keeps one of each set of 0/1 columns that are equal, or opposite.
void drop_repeats(std::vector<CodedColumn>& columns);

/// Where standardised columns are clearly correlated, puts their principal components in their place. The
/// differences between communities then lie in the first few. Columns with missing values stay as they are.
void decorrelate(std::vector<CodedColumn>& columns);

}  // namespace hetcov
